using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Runs;

/// <summary>How a run answers a fault that may pass, such as a lost connection or a source that changed while it was read.</summary>
public sealed record RetryPolicy
{
    internal const int MaxCount = 10;
    internal const int MaxDelaySeconds = 3600;

    internal static RetryPolicy None { get; } = new() { Count = 0 };

    /// <summary>How many attempts may follow the first.</summary>
    public int Count { get; init; } = 2;

    /// <summary>The pause before the first retry. It doubles each time, up to an hour.</summary>
    public int DelaySeconds { get; init; } = 30;

    /// <summary>Null if the fault is final.</summary>
    internal TimeSpan? PauseAfter(Exception fault, int retriesSoFar) =>
        retriesSoFar < Count && fault is IOException or StudioException { IsPassing: true }
            ? TimeSpan.FromSeconds(Math.Min(DelaySeconds << retriesSoFar, MaxDelaySeconds))
            : null;

    internal void Validate()
    {
        if (Count is < 0 or > MaxCount || DelaySeconds is < 0 or > MaxDelaySeconds)
            throw new OptionException($"Retries are from 0 to {MaxCount}, and their first pause from 0 to {MaxDelaySeconds} seconds.");
    }
}
