using System.Text.Json;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Runs;

/// <param name="Before">Only runs created before this moment, which is how lists are paged.</param>
internal sealed record RunQuery(int Limit = RunQuery.DefaultLimit, RunState? State = null, DateTimeOffset? Before = null)
{
    public const int DefaultLimit = 100;
    public const int MaxLimit = 1000;

    public static void CheckWindow(int offset, int limit)
    {
        if (offset < 0 || limit is < 1 or > MaxLimit)
            throw new RunException(RunFault.InvalidRequest, $"offset must be 0 or more, and limit from 1 to {MaxLimit}.");
    }
}

/// <summary>The stored runs of this server's lake.</summary>
internal sealed class RunHistory(IDbContextFactory<StudioDb> databases, StudioLake lake, ServerLease lease)
{
    public async Task AddAsync(LoadRun run)
    {
        await using var db = await databases.CreateDbContextAsync();
        db.Runs.Add(ToRecord(run));
        await db.SaveChangesAsync();
    }

    public async Task UpdateAsync(LoadRun run)
    {
        await using var db = await databases.CreateDbContextAsync();
        db.Runs.Update(ToRecord(run));
        try
        {
            await db.SaveChangesAsync();
        }
        catch (DbUpdateConcurrencyException)
        {
            // The row is gone, as after a failover to a replica that was behind.
            await AddAsync(run);
        }
    }

    public async Task<LoadRun?> FindAsync(Guid id) => (await ReadAsync(runs => runs.Where(run => run.Id == id))).SingleOrDefault();

    public Task<List<LoadRun>> FindAsync(List<Guid> ids) => ReadAsync(runs => runs.Where(run => ids.Contains(run.Id)));

    /// <summary>Newest first.</summary>
    public Task<List<LoadRun>> ListAsync(RunQuery query)
    {
        var (state, before) = (query.State?.ToString(), query.Before?.UtcDateTime);
        return ReadAsync(runs => runs
            .Where(run => (state == null || run.State == state) && (before == null || run.CreatedAt < before))
            .OrderByDescending(run => run.CreatedAt)
            .Take(query.Limit));
    }

    /// <summary>Other servers' runs that are unfinished, recent or named.</summary>
    public Task<List<LoadRun>> ListOfOthersAsync(DateTime since, List<Guid> named) => ReadAsync(runs => runs
        .Where(run => run.Server != lease.Id && run.CreatedAt > since)
        .Union(Unfinished(runs).Where(run => run.Server != lease.Id))
        .Union(runs.Where(run => run.Server != lease.Id && named.Contains(run.Id))));

    /// <summary>Makes the unfinished runs of servers that have died this one's. Of several servers, only one gets each.</summary>
    public async IAsyncEnumerable<LoadRun> ClaimOrphansAsync()
    {
        await using var db = await databases.CreateDbContextAsync();
        var unfinished = Unfinished(OfThisLake(db));
        var servers = await unfinished.Select(run => run.Server).Distinct().ToListAsync();
        foreach (var dead in servers.Where(server => !lease.IsAlive(server)))
        {
            foreach (var orphan in await unfinished.Where(run => run.Server == dead).OrderBy(run => run.CreatedAt).ToListAsync())
            {
                var unclaimed = db.Runs.Where(run => run.Id == orphan.Id && run.Server == dead);
                if (await unclaimed.ExecuteUpdateAsync(row => row.SetProperty(run => run.Server, lease.Id)) > 0)
                    yield return ToRun(orphan);
            }
        }
    }

    private static LoadRun ToRun(RunRecord record) => record.FormatVersion > RunRecord.CurrentFormatVersion
        ? throw new HostException(FormatVersions.Refusal($"Run {record.Id}"))
        : JsonSerializer.Deserialize<LoadRun>(record.Document, LoadDefinition.Json)!;

    private static IQueryable<RunRecord> Unfinished(IQueryable<RunRecord> runs) =>
        runs.Where(run => run.State == nameof(RunState.Queued) || run.State == nameof(RunState.Running));

    private IQueryable<RunRecord> OfThisLake(StudioDb db) => db.Runs.AsNoTracking().Where(run => run.Lake == lake.Id);

    private async Task<List<LoadRun>> ReadAsync(Func<IQueryable<RunRecord>, IQueryable<RunRecord>> select)
    {
        await using var db = await databases.CreateDbContextAsync();
        return (await select(OfThisLake(db)).ToListAsync()).ConvertAll(ToRun);
    }

    private RunRecord ToRecord(LoadRun run) => new()
    {
        Id = run.Id,
        Lake = lake.Id,
        Server = lease.Id,
        State = run.State.ToString(),
        CreatedAt = run.CreatedAt.UtcDateTime,
        Document = JsonSerializer.Serialize(run, LoadDefinition.Json),
    };
}
