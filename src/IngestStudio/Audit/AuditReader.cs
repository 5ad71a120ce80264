using IngestStudio.Access;
using IngestStudio.Runs;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Audit;

/// <summary>Reads the audit log, for Admins. Calls block.</summary>
internal sealed class AuditReader(IDbContextFactory<StudioDb> databases, Gate gate)
{
    /// <summary>Newest first.</summary>
    /// <param name="search">Part of the user, action, subject or outcome, in any letter case.</param>
    /// <param name="before">The id of the last entry of the page before.</param>
    public List<AuditEntry> List(string? search = null, long? before = null, int limit = RunQuery.DefaultLimit)
    {
        gate.Demand(Role.Admin, "Read the audit log", "");
        RunQuery.CheckWindow(0, limit);
        using var db = databases.CreateDbContext();
        var records = Matching(db, search?.Trim() ?? "").AsNoTracking().Where(record => before == null || record.Id < before);
        return [.. records.OrderByDescending(record => record.Id).Take(limit).AsEnumerable().Select(EntryOf)];
    }

    // SQLite's LIKE ignores the case of ASCII letters by itself.
    private static IQueryable<AuditRecord> Matching(StudioDb db, string search)
    {
        var literal = search.Replace('\0', ' ').Select(letter => letter is '%' or '_' or '!' ? $"!{letter}" : $"{letter}");
        var pattern = $"%{string.Concat(literal)}%";
        return db is PostgresStudioDb
            ? db.Audit.Where(row => EF.Functions.ILike(row.User + " " + row.Action + " " + row.Subject + " " + row.Outcome, pattern, "!"))
            : db.Audit.Where(row => EF.Functions.Like(row.User + " " + row.Action + " " + row.Subject + " " + row.Outcome, pattern, "!"));
    }

    private static AuditEntry EntryOf(AuditRecord record) => new(
        record.Id, DateTime.SpecifyKind(record.At, DateTimeKind.Utc), record.Lake, record.User, Enum.Parse<Role>(record.Role),
        record.Action, record.Subject, Enum.Parse<AuditOutcome>(record.Outcome))
    {
        Address = record.Address,
        Detail = record.Detail,
    };
}
