using System.Collections.Concurrent;
using System.Data.Common;
using System.Runtime.CompilerServices;
using IngestStudio.Databases;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Scripts;
using IngestStudio.Reading;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Runs;

/// <summary>Starts, cancels, lists and follows background runs. Pages, the API and the hub all go through here.</summary>
internal sealed class RunService(
    StudioLake lake, StudioOptions options, ReadRules rules, RunHistory history, RunFeed feed, ILogger<RunService> logger)
    : IHostedService, IDisposable
{
    private readonly ConcurrentDictionary<Guid, ActiveRun> _active = new();
    private readonly SemaphoreSlim _slots = new(options.MaxConcurrentLoads);
    private volatile bool _isStopping;

    /// <summary>Queues a run. Only the definition's form is checked here; what the files hold is the run's business.</summary>
    public async Task<LoadRun> StartAsync(LoadDefinition definition)
    {
        Check(definition);
        return (await QueueAsync(definition, write: null)).Run;
    }

    /// <summary>Makes a SQL statement's write as a run, and returns or throws as the write does.</summary>
    public async Task<LoadResult> RunAsync(ScriptWrite write, CancellationToken cancellation)
    {
        var (_, active) = await QueueAsync(write.Definition, write);
        await using (cancellation.Register(() => active.Cancel(byUser: true)))
            await active.Ended;
        return await (active.Work ?? throw new OperationCanceledException(cancellation));
    }

    /// <summary>Starts a new run with the definition of an earlier one.</summary>
    public async Task<LoadRun> RunAgainAsync(Guid id) => await GetAsync(id) is { Statement: null } run
        ? await StartAsync(run.Definition)
        : throw new RunException(RunFault.InvalidRequest, $"Run {id} was a SQL statement. Run its script again.");

    /// <summary>Asks a run to stop, and returns without waiting for that.</summary>
    public async Task<LoadRun> CancelAsync(Guid id)
    {
        _active.GetValueOrDefault(id)?.Cancel(byUser: true);
        var run = await GetAsync(id);
        if (run.CancelRequested)
            return run;
        throw new RunException(
            RunFault.Conflict,
            run.IsFinished ? $"Run {id} has already ended." : $"Run {id} belongs to another server on this lake. Cancel it there.");
    }

    public async Task<LoadRun> GetAsync(Guid id) =>
        _active.GetValueOrDefault(id)?.Current
        ?? await history.FindAsync(id)
        ?? throw new RunException(RunFault.NotFound, $"This lake has no run {id}.");

    /// <summary>Newest first.</summary>
    public async Task<IReadOnlyList<LoadRun>> ListAsync(RunQuery query)
    {
        if (query.Limit is < 1 or > RunQuery.MaxLimit)
            throw new RunException(RunFault.InvalidRequest, $"limit must be from 1 to {RunQuery.MaxLimit}.");
        var matching = (await WithActiveAsync(query))
            .Where(run => (query.State is null || run.State == query.State) && (query.Before is null || run.CreatedAt < query.Before));
        return [.. matching.Take(query.Limit)];
    }

    /// <summary>A snapshot of the newest runs and of all unfinished ones, then changes until cancelled.</summary>
    public IAsyncEnumerable<RunUpdate> WatchAsync(CancellationToken cancellation) =>
        feed.SubscribeAsync(only: null, () => WithActiveAsync(new RunQuery()), cancellation);

    /// <summary>The run as it is, then as it changes. Ends after its final state.</summary>
    public async IAsyncEnumerable<LoadRun> WatchAsync(Guid id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var update in feed.SubscribeAsync(id, async () => [await GetAsync(id)], cancellation))
        {
            yield return update.Runs[0];
            if (update.Runs[0].IsFinished)
                yield break;
        }
    }

    /// <summary>A window of the rows that a run quarantined.</summary>
    public async Task<IReadOnlyList<RejectedRow>> ReadRejectsAsync(Guid id, int offset, int limit)
    {
        if (offset < 0 || limit is < 1 or > RunQuery.MaxLimit)
            throw new RunException(RunFault.InvalidRequest, $"offset must be 0 or more, and limit from 1 to {RunQuery.MaxLimit}.");
        return (await GetAsync(id)).Result?.Rejects is { } address
            ? await Task.Run(() => Quarantine.Read(lake.Resolver.Resolve(address)).Skip(offset).Take(limit).ToList())
            : [];
    }

    Task IHostedService.StartAsync(CancellationToken cancellationToken) => history.InterruptOrphansAsync();

    Task IHostedService.StopAsync(CancellationToken cancellationToken)
    {
        _isStopping = true;
        var unfinished = _active.Values;
        foreach (var run in unfinished)
            run.Cancel(byUser: false);
        return Task.WhenAny(Task.WhenAll(unfinished.Select(run => run.Ended)), Task.Delay(Timeout.Infinite, cancellationToken));
    }

    public void Dispose() => _slots.Dispose();

    private async Task<(LoadRun Run, ActiveRun Active)> QueueAsync(LoadDefinition definition, ScriptWrite? write)
    {
        var run = new LoadRun
        {
            Id = write?.RunId ?? Guid.CreateVersion7(),
            Definition = definition,
            Statement = write?.Operation,
            User = Environment.UserName,
            CreatedAt = DateTimeOffset.UtcNow,
        };
        try
        {
            await history.AddAsync(run);
        }
        catch (Exception error) when (error is DbException or DbUpdateException)
        {
            var cause = error.GetBaseException().Message;
            throw new RunException(RunFault.Unavailable, $"The load was not started, because it could not be recorded: {cause}", error);
        }

        feed.Publish(run);
        var active = _active[run.Id] = new ActiveRun(run, rules, feed, history, logger) { Write = write };
        if (_isStopping)
            active.Cancel(byUser: false);
        _ = ExecuteAsync(active);
        return (run, active);
    }

    private async Task ExecuteAsync(ActiveRun run)
    {
        using (run)
        {
            await run.ExecuteAsync(lake.Resolver, _slots);
            _active.TryRemove(run.Current.Id, out _);
        }
    }

    private async Task<IReadOnlyList<LoadRun>> WithActiveAsync(RunQuery query)
    {
        var active = _active.Values;
        var stored = await history.ListAsync(query);
        var copies = stored.Concat(active.Select(run => run.Current)).OrderByDescending(run => run.Revision);
        return [.. copies.DistinctBy(run => run.Id).OrderByDescending(run => run.CreatedAt)];
    }

    private void Check(LoadDefinition definition)
    {
        if (definition.FormatVersion != LoadDefinition.CurrentFormatVersion)
            throw new RunException(RunFault.InvalidRequest, $"formatVersion must be {LoadDefinition.CurrentFormatVersion}.");
        if (definition.PartitionBy.Any(string.IsNullOrEmpty))
            throw new RunException(RunFault.InvalidRequest, "partitionBy must hold column names.");
        definition.Read.Validate();
        foreach (var (name, address) in new[] { ("source", definition.Source), ("target", definition.Target) })
        {
            try
            {
                if (DatabaseAddress.Is(address))
                    DatabaseAddress.Parse(address);
                else
                    lake.Resolver.Resolve(address);
            }
            catch (StudioException error)
            {
                throw new RunException(RunFault.InvalidRequest, $"{name}: {error.Message}", error);
            }
        }
    }
}

internal static class RunServices
{
    public static void AddRuns(this IServiceCollection services)
    {
        services.AddSingleton<ServerLease>();
        services.AddSingleton<RunHistory>();
        services.AddSingleton<RunFeed>();
        services.AddSingleton<RunService>();
        services.AddHostedService(provider => provider.GetRequiredService<RunService>());
        services.AddHostedService<OtherServers>();
    }
}
