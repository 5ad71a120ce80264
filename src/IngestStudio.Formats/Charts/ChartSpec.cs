namespace IngestStudio.Formats.Charts;

public enum ChartKind
{
    Bar,
    Line,
    Area,
    Scatter,
    Pie,
    Histogram,
}

public enum Aggregate
{
    Sum,
    Avg,
    Min,
    Max,
    Count,
}

/// <summary>What to draw. Columns are named, so a chart survives a change in how its file is read.</summary>
/// <param name="Key">The x axis, the slices of a pie, or what a histogram counts.</param>
public sealed record ChartSpec(ChartKind Kind, string Key)
{
    /// <summary>Numeric columns. Without any, rows are counted.</summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    /// <summary>A column whose values split the chart into traces.</summary>
    public string? Series { get; init; }

    public Aggregate Aggregate { get; init; }

    internal bool HasSeries => Series is not null && Kind != ChartKind.Pie;

    /// <summary>The values that this kind of chart draws.</summary>
    internal IReadOnlyList<string> DrawnValues => Kind switch
    {
        ChartKind.Histogram => [],
        ChartKind.Pie => [.. Values.Take(1)],
        _ => Values,
    };
}
