using IngestStudio.Loads;

namespace IngestStudio.Streams;

public enum StreamState
{
    NotStarted,
    Running,
    Paused,
    Failed,

    /// <summary>Only in an update: no watching load has this name any more.</summary>
    Deleted,
}

/// <summary>A saved load that watches, at one moment. Pages, the API and the hub all show this.</summary>
public sealed record StreamStatus
{
    public required string Name { get; init; }

    /// <summary>Grows with every change for as long as the server is up.</summary>
    public long Revision { get; init; }

    public StreamState State { get; init; }

    /// <summary>When it was started, paused or failed.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>Another process runs it. This server takes over when that one stops.</summary>
    public bool RunsElsewhere { get; init; }

    public required LoadDefinition Definition { get; init; }

    public StreamProgress Progress { get; init; } = new();

    /// <summary>The last minutes in which it ran, oldest first.</summary>
    public IReadOnlyList<StreamRate> RateHistory { get; init; } = [];

    /// <summary>Sentences about the saved read choices that have applied.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>Why it failed.</summary>
    public string? Error { get; init; }

    /// <summary>The address of the file that the error is about, if it is one file.</summary>
    public string? ErrorFile { get; init; }

    /// <summary>The bad row that stopped it, or the first of too many.</summary>
    public RejectedRow? ErrorRow { get; init; }

    /// <summary>How the call of the failure webhook went.</summary>
    public string? WebhookOutcome { get; init; }
}

/// <summary>Rows per second, as <see cref="StreamProgress"/> had them at one time.</summary>
public sealed record StreamRate(DateTimeOffset At, double Input, double Processing);

/// <summary>The first update of a subscription is a snapshot; each later one holds the streams that changed, whole.</summary>
internal sealed record StreamUpdate(bool IsSnapshot, IReadOnlyList<StreamStatus> Streams);
