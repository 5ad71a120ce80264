using IngestStudio.Access;
using IngestStudio.Audit;
using IngestStudio.Runs;

namespace IngestStudio.Api;

internal sealed record Identity(string User, Role Role)
{
    public DateTimeOffset? ExpiresAt { get; init; }
}

internal static class AccessEndpoints
{
    public static void MapAccess(this RouteGroupBuilder api)
    {
        api.WithTags("Access");
        api.MapGet("me", (Gate gate) => new Identity(gate.Caller.Name, gate.Caller.Role) { ExpiresAt = gate.Caller.Expires })
            .Needs(Role.Viewer).WithName("getIdentity").WithSummary("Get the caller's name and role.");
        api.MapGet("audit", (AuditReader audit, string? search, long? before, int limit = RunQuery.DefaultLimit) =>
            audit.List(search, before, limit))
            .Needs(Role.Admin).ProducesProblem(StatusCodes.Status400BadRequest)
            .WithName("listAudit").WithSummary("List the audit log, newest first. For the next page, pass the last entry's id as before.");
    }
}
