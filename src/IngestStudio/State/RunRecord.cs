namespace IngestStudio.State;

/// <summary>A stored run: the columns that lists filter and sort by, and the whole run as a document.</summary>
internal sealed class RunRecord
{
    public const int CurrentFormatVersion = 1;

    public Guid Id { get; init; }

    public required string Lake { get; init; }

    /// <summary>The server process that runs or ran it.</summary>
    public Guid Server { get; init; }

    public required string State { get; init; }

    /// <summary>In UTC.</summary>
    public DateTime CreatedAt { get; init; }

    /// <summary>The version of <see cref="Document"/>.</summary>
    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>The run as JSON, in the shape that the API gives.</summary>
    public required string Document { get; init; }
}
