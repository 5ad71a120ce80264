using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads;

/// <summary>What a stream does, after its steps, with the time at which each row's event happened.</summary>
public sealed record EventTimeOptions
{
    /// <summary>Ten years.</summary>
    internal const double LongestSeconds = 3653 * 86_400;

    public required string Column { get; init; }

    /// <summary>How far the watermark stays behind the latest event time.</summary>
    public double DelaySeconds { get; init; } = 600;

    /// <summary>
    /// A row dated further ahead of the clock is a bad row, since it would make all that follow late. A day allows for any time zone.
    /// </summary>
    public double MaxAheadSeconds { get; init; } = 86_400;

    /// <summary>Of the rows that agree in these columns within the watermark, only the first is kept.</summary>
    public IReadOnlyList<string> DeduplicateBy { get; init; } = [];

    public WindowOptions? Window { get; init; }

    /// <exception cref="OptionException">A setting is wrong.</exception>
    internal void Validate()
    {
        var fault = this switch
        {
            _ when string.IsNullOrWhiteSpace(Column) => "Name the column that holds the event time.",
            _ when DeduplicateBy.Concat(Window?.GroupBy ?? []).Any(string.IsNullOrEmpty) =>
                "deduplicateBy and groupBy must hold column names.",
            _ when Window?.Aggregates.Any(aggregate => aggregate is null) == true => "aggregates must hold aggregates.",
            { DelaySeconds: not (>= 0 and <= LongestSeconds) } => "The wait for late rows must be between 0 seconds and ten years.",
            { MaxAheadSeconds: not (>= 0 and <= LongestSeconds) } => "An event may be between 0 seconds and ten years ahead of the clock.",
            _ => Window?.Fault(),
        };
        if (fault is not null)
            throw new OptionException(fault);
    }
}

public sealed record WindowOptions
{
    internal const string StartColumn = "window_start";
    internal const string EndColumn = "window_end";
    internal const int MostPerRow = 1000;

    public required double SizeSeconds { get; init; }

    /// <summary>From the start of one window to the next. Default: their size, so that they tumble.</summary>
    public double? SlideSeconds { get; init; }

    public IReadOnlyList<string> GroupBy { get; init; } = [];

    /// <summary>Default: a count of the rows.</summary>
    public IReadOnlyList<WindowAggregate> Aggregates { get; init; } = [];

    public WindowOutput Output { get; init; }

    internal double Slide => SlideSeconds ?? SizeSeconds;

    internal IReadOnlyList<WindowAggregate> Measures => Aggregates is [] ? [new(WindowFunction.Count)] : Aggregates;

    internal IEnumerable<string> ColumnNames => [StartColumn, EndColumn, .. GroupBy, .. Measures.Select(measure => measure.ColumnName)];

    internal string? Fault() => this switch
    {
        { SizeSeconds: not (>= 0.001 and <= EventTimeOptions.LongestSeconds) } => "A window lasts between a millisecond and ten years.",
        _ when !(Slide >= 0.001 && Slide <= SizeSeconds) => "Windows slide by at least a millisecond, and by no more than their length.",
        _ when SizeSeconds / Slide > MostPerRow => $"Each row would fall into {Math.Ceiling(SizeSeconds / Slide):N0} windows, and the "
            + $"limit is {MostPerRow:N0}. Slide them further, or shorten them.",
        _ when Measures.FirstOrDefault(measure => measure is { Function: not WindowFunction.Count, Column: null or "" }) is { } bare =>
            $"Name the column to take the {bare.FunctionName} of.",
        _ when ColumnNames.CountBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } twin =>
            $"The windows would have two columns {CellText.Quote(twin)}. Rename or remove one.",
        _ => null,
    };
}

/// <param name="Column">A count without one counts rows.</param>
/// <param name="Name">Default: <c>count</c>, <c>sum_amount</c> and so on.</param>
public sealed record WindowAggregate(WindowFunction Function, string? Column = null, string? Name = null)
{
    internal string FunctionName => Function.ToString().ToLowerInvariant();

    internal string ColumnName => !string.IsNullOrWhiteSpace(Name) ? Name : Column is null ? FunctionName : $"{FunctionName}_{Column}";
}

public enum WindowFunction
{
    Count,
    Sum,
    Avg,
    Min,
    Max,
}

public enum WindowOutput
{
    /// <summary>Each window is written once, when the watermark has passed it.</summary>
    Append,

    /// <summary>The windows that a batch has changed are merged into the table.</summary>
    Update,

    /// <summary>All windows replace the table's rows, and none is ever closed.</summary>
    Complete,
}
