namespace IngestStudio.Formats.Charts;

/// <summary>Wording that all kinds of chart share.</summary>
internal static class ChartNames
{
    public const string Rows = "Rows";

    public static string Trace(ChartSpec spec, string series, int value) => (spec.HasSeries, spec.DrawnValues.Count) switch
    {
        (true, > 1) => $"{series} · {spec.DrawnValues[value]}",
        (true, _) => series,
        (false, 0) => Rows,
        _ => spec.DrawnValues[value],
    };

    public static string MergedSeries(ChartSpec spec) =>
        $"The first {GroupTable.MaxSeries} values of {spec.Series} have a series each; the rest are in (other).";
}
