using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>What a stream does, after its steps, with the time at which each row's event happened.</summary>
public sealed record EventTimeOptions
{
    public required string Column { get; init; }

    /// <summary>How far the watermark stays behind the latest event time.</summary>
    public double DelaySeconds { get; init; } = 600;

    /// <summary>Of the rows that agree in these columns within the watermark, only the first is kept.</summary>
    public IReadOnlyList<string> DeduplicateBy { get; init; } = [];

    public WindowOptions? Window { get; init; }

    /// <exception cref="OptionException">A setting is wrong.</exception>
    internal void Validate()
    {
        if (string.IsNullOrWhiteSpace(Column))
            throw new OptionException("Name the column that holds the event time.");
    }
}

public sealed record WindowOptions
{
    public required double SizeSeconds { get; init; }

    /// <summary>From the start of one window to the next. Default: their size, so that they tumble.</summary>
    public double? SlideSeconds { get; init; }

    public IReadOnlyList<string> GroupBy { get; init; } = [];

    public IReadOnlyList<WindowAggregate> Aggregates { get; init; } = [];

    public WindowOutput Output { get; init; }
}

/// <param name="Column">A count without one counts rows.</param>
/// <param name="Name">Default: <c>count</c>, <c>sum_amount</c> and so on.</param>
public sealed record WindowAggregate(WindowFunction Function, string? Column = null, string? Name = null);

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
