namespace IngestStudio.State;

/// <summary>A line of the audit log. All lakes of one home share the log.</summary>
internal sealed class AuditRecord
{
    public long Id { get; init; }

    /// <summary>In UTC.</summary>
    public DateTime At { get; init; }

    public required string Lake { get; init; }

    public required string User { get; init; }

    public required string Role { get; init; }

    /// <summary>The network address that the request came from.</summary>
    public string? Address { get; init; }

    public required string Action { get; init; }

    public required string Subject { get; init; }

    public required string Outcome { get; init; }

    public string? Detail { get; init; }
}
