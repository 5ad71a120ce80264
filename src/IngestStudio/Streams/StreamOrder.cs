using System.Text.Json;
using IngestStudio.Hosting;
using IngestStudio.Loads;

namespace IngestStudio.Streams;

/// <summary>What a stream is meant to be doing. It is stored, and every server on the same home follows it.</summary>
internal sealed record StreamOrder
{
    private const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public StreamState State { get; init; }

    /// <summary>New with each start, pause and reset. The failure webhook gets it as the run's id.</summary>
    public Guid Id { get; init; }

    public DateTimeOffset? Since { get; init; }

    /// <summary>Rows that were set aside before this no longer count as the stream's.</summary>
    public DateTimeOffset? ResetAt { get; init; }

    /// <summary>Who started it last. Its commits name them.</summary>
    public string? User { get; init; }

    public string? Error { get; init; }

    public string? ErrorFile { get; init; }

    public RejectedRow? ErrorRow { get; init; }

    public string? WebhookOutcome { get; init; }

    public static StreamOrder Parse(string json, string stream) => FormatVersions.IsNewer(json, CurrentFormatVersion)
        ? throw new HostException(FormatVersions.Refusal($"The state of the stream {stream}"))
        : JsonSerializer.Deserialize<StreamOrder>(json, LoadDefinition.Json)!;

    public StreamOrder Then(StreamState state) =>
        new() { State = state, Id = Guid.CreateVersion7(), Since = DateTimeOffset.UtcNow, ResetAt = ResetAt, User = User };
}
