using IngestStudio.Access;

namespace IngestStudio.Audit;

internal enum AuditOutcome
{
    Succeeded,
    Failed,
    Refused,
}

/// <summary>Who did, or tried, what and when.</summary>
internal sealed record AuditEntry(
    long Id, DateTimeOffset At, string Lake, string User, Role Role, string Action, string Subject, AuditOutcome Outcome)
{
    public string? Address { get; init; }

    public string? Detail { get; init; }
}
