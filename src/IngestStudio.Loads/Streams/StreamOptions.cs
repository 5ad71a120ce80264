using System.Globalization;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>What becomes of a column that a stream has not seen before.</summary>
public enum NewColumnPolicy
{
    Add,

    /// <summary>Keep its values, as JSON, in the column <c>_rescued_data</c>.</summary>
    Rescue,
    Fail,
}

/// <summary>How a load of new files, or of a topic's events, is cut into batches.</summary>
public sealed record StreamOptions
{
    internal const string Earliest = "earliest";
    internal const string Latest = "latest";

    /// <summary>From the start of one batch to the next. A stream that is behind does not wait.</summary>
    public double IntervalSeconds { get; init; } = 2;

    public int MaxFilesPerBatch { get; init; } = 1000;

    public int MaxEventsPerBatch { get; init; } = 500_000;

    /// <summary>How long a file must have stayed as it is before it is taken.</summary>
    public double SettleSeconds { get; init; } = 2;

    /// <summary>Default: add if the load watches or merges schemas, else fail.</summary>
    public NewColumnPolicy? NewColumns { get; init; }

    /// <summary>Where a topic is first read from: <c>earliest</c>, <c>latest</c> or an ISO 8601 time, in UTC unless it says.</summary>
    public string StartAt { get; init; } = Earliest;

    /// <summary>Goes on, rather than fails, when events have expired before they were read.</summary>
    public bool AllowDataLoss { get; init; }

    /// <summary>Adds the columns <c>_partition</c>, <c>_offset</c> and <c>_enqueued_time</c> to a topic's events.</summary>
    public bool EventColumns { get; init; }

    public EventTimeOptions? EventTime { get; init; }

    internal DateTimeOffset? StartTime =>
        DateTimeOffset.TryParseExact(StartAt, ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"],
            CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time : null;

    /// <exception cref="OptionException">A setting is wrong.</exception>
    internal void Validate()
    {
        var fault = this switch
        {
            { IntervalSeconds: not (>= 0.05 and <= 86_400) } => "The interval must be between 0.05 seconds and a day.",
            { MaxFilesPerBatch: < 1 or > 100_000 } => "A batch takes between 1 and 100,000 files.",
            { MaxEventsPerBatch: < 1 or > 10_000_000 } => "A batch takes between 1 and 10 million events.",
            { SettleSeconds: not (>= 0 and <= 86_400) } => "The time that a file must stay unchanged is between 0 seconds and a day.",
            { StartAt: not (Earliest or Latest), StartTime: null } =>
                $"A topic is read from earliest, latest or a time such as 2026-03-01T08:00Z, not from '{StartAt}'.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
        EventTime?.Validate();
    }
}
