namespace IngestStudio.State;

internal sealed class SavedLoadRecord
{
    public required string Lake { get; init; }

    public required string Name { get; init; }

    /// <summary>The load as it is exported, which holds its own version.</summary>
    public required string Document { get; init; }

    /// <summary>The webhook's URL, as <see cref="Connections.SecretBox"/> sealed it.</summary>
    public string? SealedWebhook { get; init; }

    /// <summary>When the schedule next starts a run, in UTC.</summary>
    public DateTime? DueAt { get; init; }

    public Guid? LastRun { get; init; }

    /// <summary>For a load that watches and has been started: its <see cref="Streams.StreamOrder"/>, as JSON.</summary>
    public string? Stream { get; init; }
}
