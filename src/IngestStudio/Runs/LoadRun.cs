using IngestStudio.Loads;

namespace IngestStudio.Runs;

public enum RunState
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,

    /// <summary>The server stopped or died before the load ended.</summary>
    Interrupted,
}

public enum RunTrigger
{
    Manual,
    Api,
    Schedule,

    /// <summary>One run for all the times that came while no server was up.</summary>
    MissedSchedule,
    AfterLoad,
}

/// <summary>One run of a load at one moment. Pages, the API and the hub all show this.</summary>
public sealed record LoadRun
{
    public required Guid Id { get; init; }

    /// <summary>Grows with every change, so of two copies of a run the higher one is the newer.</summary>
    public long Revision { get; init; }

    public RunState State { get; init; }

    public required LoadDefinition Definition { get; init; }

    /// <summary>Such as <c>INSERT</c>, if SQL started it. Its definition is then only a description, and cannot be run again.</summary>
    public string? Statement { get; init; }

    /// <summary>The name of the saved load that this is a run of.</summary>
    public string? SavedLoad { get; init; }

    public RunTrigger Trigger { get; init; }

    public required string User { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? FinishedAt { get; init; }

    public bool CancelRequested { get; init; }

    public LoadProgress Progress { get; init; } = new(LoadPhase.Planning, 0, 0, 0, 0);

    /// <summary>Over the last few seconds while it runs; afterwards, over the whole run.</summary>
    public long RowsPerSecond { get; init; }

    public long BytesPerSecond { get; init; }

    /// <summary>An estimate, while there is a rate to base it on.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>The whole run so far, in at most 60 points.</summary>
    public IReadOnlyList<RatePoint> RateHistory { get; init; } = [];

    public LoadResult? Result { get; init; }

    /// <summary>Why it failed or was interrupted.</summary>
    public string? Error { get; init; }

    /// <summary>The address of the file that the error is about, if it is one file.</summary>
    public string? ErrorFile { get; init; }

    /// <summary>The bad row that stopped it, or the first of too many.</summary>
    public RejectedRow? ErrorRow { get; init; }

    /// <summary>The attempts that ended in a passing fault and were followed by another.</summary>
    public IReadOnlyList<FailedAttempt> Retries { get; init; } = [];

    /// <summary>When the next attempt is due, while the run waits for it.</summary>
    public DateTimeOffset? RetryAt { get; init; }

    /// <summary>How the call of the failure webhook went.</summary>
    public string? WebhookOutcome { get; init; }

    internal bool IsFinished => State is not (RunState.Queued or RunState.Running);

    internal LoadRun Succeed(LoadResult result) => this with
    {
        State = RunState.Succeeded,
        Result = result with { BadRowExamples = [] },
        Progress = Progress with { RowsLoaded = result.RowsLoaded, RowsRejected = result.RowsRejected },
    };
}

public sealed record FailedAttempt(DateTimeOffset At, string Error);

/// <summary>The rate over the few seconds that end <paramref name="Seconds"/> after the start.</summary>
public sealed record RatePoint(double Seconds, long RowsPerSecond);

/// <summary>The first update of a subscription is a snapshot; each later one holds the runs that changed, whole.</summary>
internal sealed record RunUpdate(bool IsSnapshot, IReadOnlyList<LoadRun> Runs);
