using System.Text.Json;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Query.Syntax;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Develop;

internal enum QueryState
{
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

internal sealed record PastQuery(DateTimeOffset At, CellLanguage Dialect, string Text, QueryState State, TimeSpan Elapsed)
{
    private const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public static PastQuery Parse(string json) => FormatVersions.IsNewer(json, CurrentFormatVersion)
        ? throw new DevelopException(FormatVersions.Refusal("The SQL history"))
        : JsonSerializer.Deserialize<PastQuery>(json, Document.Json)!;
}

/// <summary>The SQL that was run on this lake from scripts and notebooks. Calls block.</summary>
internal sealed class QueryHistory(IDbContextFactory<StudioDb> databases, StudioLake lake, Gate gate)
{
    public const int MaxKept = 200;

    /// <summary>Raised on any thread.</summary>
    public event Action? Changed;

    /// <summary>Newest first.</summary>
    public IReadOnlyList<PastQuery> List()
    {
        using var db = databases.CreateDbContext();
        return [.. Newest(db).AsEnumerable().Select(record => PastQuery.Parse(record.Document))];
    }

    /// <summary>Scripts from Synapse carry keys, and nobody asked for those to be stored.</summary>
    public void Add(PastQuery query) => Change(db =>
    {
        query = query with { Text = SqlSecrets.Mask(query.Text) };
        db.Queries.Add(new QueryRecord { Lake = lake.Id, Document = JsonSerializer.Serialize(query, Document.Json) });
        db.SaveChanges();
        return Newest(db).Skip(MaxKept).ExecuteDelete();
    });

    public void Clear() => gate.Run(Role.Engineer, "Clear SQL history", "", () => Change(db => Newest(db).ExecuteDelete()));

    private IQueryable<QueryRecord> Newest(StudioDb db) =>
        db.Queries.AsNoTracking().Where(record => record.Lake == lake.Id).OrderByDescending(record => record.Id);

    private void Change(Func<StudioDb, int> change)
    {
        databases.Transact(change);
        Changed?.Invoke();
    }
}
