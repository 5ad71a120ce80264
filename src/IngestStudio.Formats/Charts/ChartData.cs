namespace IngestStudio.Formats.Charts;

internal enum ChartAxis
{
    Category,
    Number,
    Date,
}

/// <param name="X">Doubles on a number axis, otherwise text.</param>
/// <param name="Y">Null where a group has no value.</param>
internal sealed record ChartTrace(string Name, IReadOnlyList<object> X, IReadOnlyList<double?> Y);

/// <summary>A chart that is ready to draw, and small whatever it was made from.</summary>
/// <param name="Rows">How many rows were looked at.</param>
/// <param name="Notes">Sentences about all that was merged, sampled or left out.</param>
internal sealed record ChartData(
    ChartSpec Spec, ChartAxis Axis, string ValueTitle, IReadOnlyList<ChartTrace> Traces, long Rows, IReadOnlyList<string> Notes)
{
    /// <summary>For a histogram, whose X are the bins' lower edges.</summary>
    public double BinWidth { get; init; }
}
