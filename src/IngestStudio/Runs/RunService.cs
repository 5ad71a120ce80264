using System.Collections.Concurrent;
using System.Data.Common;
using System.Runtime.CompilerServices;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Loads.Scripts;
using IngestStudio.Reading;
using IngestStudio.SavedLoads;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Runs;

/// <summary>Starts, cancels, lists and follows background runs. Pages, the API and the hub all go through here.</summary>
internal sealed class RunService(
    StudioLake lake, StudioOptions options, ReadRules rules, SavedLoadBook book, RunHistory history, RunFeed feed, Gate gate,
    ILogger<RunService> logger, Cluster.Nodes? nodes = null)
    : IHostedService, IDisposable
{
    private readonly ConcurrentDictionary<Guid, ActiveRun> _active = new();
    private readonly SemaphoreSlim _slots = new(options.MaxConcurrentLoads);
    private volatile bool _isStopping;

    /// <summary>How many runs this server has, queued or running.</summary>
    public int OwnCount => _active.Count;

    public bool IsOwn(Guid id) => _active.ContainsKey(id);

    /// <summary>Queues a run. Only the definition's form is checked here; what the files hold is the run's business.</summary>
    public Task<LoadRun> StartAsync(LoadDefinition definition, RunTrigger trigger = RunTrigger.Manual) =>
        CheckAndQueueAsync(definition, null, trigger);

    /// <summary>Queues a run of a saved load, unless one is unfinished.</summary>
    public Task<LoadRun> StartSavedAsync(string name, RunTrigger trigger = RunTrigger.Manual)
    {
        var stored = book.Get(name);
        return CheckAndQueueAsync(stored.Load.Load, stored, trigger);
    }

    /// <summary>Makes a SQL statement's write as a run, and returns or throws as the write does.</summary>
    public async Task<LoadResult> RunAsync(ScriptWrite write, CancellationToken cancellation)
    {
        var (_, active) = await QueueAsync(write.Definition, saved: null, RunTrigger.Manual, write);
        await using (cancellation.Register(() => active.Cancel(byUser: true)))
            await active.Ended;
        return await (active.Work ?? throw new OperationCanceledException(cancellation));
    }

    /// <summary>Starts a new run with the definition of an earlier one. It counts as a run of the same saved load.</summary>
    public async Task<LoadRun> RunAgainAsync(Guid id, RunTrigger trigger = RunTrigger.Manual)
    {
        var earlier = await GetAsync(id);
        return earlier.Statement is null
            ? await CheckAndQueueAsync(earlier.Definition, book.Find(earlier.SavedLoad), trigger)
            : throw new RunException(RunFault.InvalidRequest, $"Run {id} was a SQL statement. Run its script again.");
    }

    /// <summary>Asks a run to stop, and returns without waiting for that.</summary>
    public Task<LoadRun> CancelAsync(Guid id) => gate.RunAsync(Role.Engineer, "Cancel run", $"{id}", async () =>
    {
        var wasSent = !CancelOwn(id) && nodes is not null && await nodes.CancelAsync(id);
        var run = await GetAsync(id);
        if (run.CancelRequested || (wasSent && !run.IsFinished))
            return run with { CancelRequested = true };
        throw new RunException(
            RunFault.Conflict,
            run.IsFinished ? $"Run {id} has already ended." : $"Run {id} belongs to another server on this lake. Cancel it there.");
    });

    /// <summary>False if this server does not have the run.</summary>
    public bool CancelOwn(Guid id)
    {
        var run = _active.GetValueOrDefault(id);
        run?.Cancel(byUser: true);
        return run is not null;
    }

    /// <summary>
    /// Deals with the unfinished runs of servers that have died: a cluster starts them again, and else they get their outcome.
    /// </summary>
    public async Task SettleOrphansAsync()
    {
        await foreach (var orphan in history.ClaimOrphansAsync())
        {
            var conduct = nodes is not null && OrphanedRun.CanMoveOn(orphan) ? TryConduct(book.Find(orphan.SavedLoad)) : null;
            var next = conduct is null ? OrphanedRun.Resolve(orphan, lake.Resolver) : OrphanedRun.Requeue(orphan);
            try
            {
                await history.UpdateAsync(next);
            }
            finally
            {
                // It is claimed, so nobody else will start it.
                if (conduct is not null)
                    Activate(next, conduct, write: null);
            }

            if (conduct is not null)
                continue;
            feed.Publish(next);
            feed.AnnounceEnd(next);
        }
    }

    public async Task<LoadRun> GetAsync(Guid id) =>
        _active.GetValueOrDefault(id)?.Current
        ?? await history.FindAsync(id)
        ?? throw new RunException(RunFault.NotFound, $"This lake has no run {id}.");

    /// <summary>The runs as they were last stored.</summary>
    public Task<List<LoadRun>> FindAsync(List<Guid> ids) => history.FindAsync(ids);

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
        feed.SubscribeAsync(_ => true, () => WithActiveAsync(new RunQuery()), cancellation);

    /// <summary>The run as it is, then as it changes. Ends after its final state.</summary>
    public async IAsyncEnumerable<LoadRun> WatchAsync(Guid id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var update in feed.SubscribeAsync(run => run.Id == id, async () => [await GetAsync(id)], cancellation))
        {
            yield return update.Runs[0];
            if (update.Runs[0].IsFinished)
                yield break;
        }
    }

    /// <summary>A window of the rows that a run quarantined.</summary>
    public async Task<IReadOnlyList<RejectedRow>> ReadRejectsAsync(Guid id, int offset, int limit)
    {
        RunQuery.CheckWindow(offset, limit);
        return (await GetAsync(id)).Result?.Rejects is { } address
            ? await Task.Run(() => Quarantine.Read(lake.Resolver.Resolve(address)).Skip(offset).Take(limit).ToList())
            : [];
    }

    Task IHostedService.StartAsync(CancellationToken cancellationToken) => SettleOrphansAsync();

    Task IHostedService.StopAsync(CancellationToken cancellationToken) =>
        Task.WhenAny(InterruptAllAsync(), Task.Delay(Timeout.Infinite, cancellationToken));

    /// <summary>For a server that stops: ends its runs, and any that start later.</summary>
    public Task InterruptAllAsync()
    {
        _isStopping = true;
        var unfinished = _active.Values;
        foreach (var run in unfinished)
            run.Cancel(byUser: false);
        return Task.WhenAll(unfinished.Select(async run =>
        {
            await run.Ended;
            if (run.IsOutcomeUnsaved)
                await run.SaveOutcomeAsync();
        }));
    }

    public void Dispose() => _slots.Dispose();

    private async Task ExecuteAsync(ActiveRun run)
    {
        using (run)
        {
            await run.ExecuteAsync(lake.Resolver, _slots);
            while (run.IsOutcomeUnsaved && !_isStopping)
            {
                await Task.Delay(ActiveRun.SaveInterval);
                await run.SaveOutcomeAsync();
            }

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

    private async Task<LoadRun> CheckAndQueueAsync(LoadDefinition definition, StoredLoad? saved, RunTrigger trigger)
    {
        if (definition.Watch)
        {
            throw new RunException(
                RunFault.InvalidRequest,
                "A load that watches never ends, so it runs as a stream: save it (PUT /api/saved-loads/NAME) and start it "
                + "(POST /api/streams/NAME/start). To load what is there now and stop, use newFilesOnly in place of watch.");
        }

        DefinitionCheck.OfForm(definition);
        DefinitionCheck.OfAddresses(definition, lake.Resolver);
        return (await QueueAsync(definition, saved, trigger, write: null)).Run;
    }

    private Task<(LoadRun Run, ActiveRun Active)> QueueAsync(
        LoadDefinition definition, StoredLoad? saved, RunTrigger trigger, ScriptWrite? write) => gate.RunAsync(
        Role.Engineer, write is null ? "Start load" : $"Start {write.Operation}", $"{definition.Source} → {definition.Target}",
        () => RecordAsync(definition, saved, trigger, write), queued => $"Run {queued.Run.Id}");

    private async Task<(LoadRun Run, ActiveRun Active)> RecordAsync(
        LoadDefinition definition, StoredLoad? saved, RunTrigger trigger, ScriptWrite? write)
    {
        var run = new LoadRun
        {
            Id = write?.RunId ?? Guid.CreateVersion7(),
            Definition = definition,
            Statement = write?.Operation,
            SavedLoad = saved?.Load.Name,
            Trigger = trigger,
            User = gate.Caller.Name,
            CreatedAt = DateTimeOffset.UtcNow,
        };
        var conduct = TryConduct(saved)
            ?? throw new RunException(RunFault.Conflict, $"{saved!.Load.Name} is running already. A load never overlaps itself.");
        try
        {
            if (saved is not null)
                book.NoteRun(saved.Load.Name, run.Id);
            await history.AddAsync(run);
        }
        catch (Exception error) when (error is DbException or DbUpdateException or HostException)
        {
            conduct.Turn?.Dispose();
            var cause = error.GetBaseException().Message;
            throw new RunException(RunFault.Unavailable, $"The load was not started, because it could not be recorded: {cause}", error);
        }

        return (run, Activate(run, conduct, write));
    }

    private ActiveRun Activate(LoadRun run, RunConduct conduct, ScriptWrite? write)
    {
        var active = _active[run.Id] = new ActiveRun(run, conduct, rules, feed, history, logger) { Write = write };
        feed.Publish(run);
        if (_isStopping)
            active.Cancel(byUser: false);
        _ = ExecuteAsync(active);
        return active;
    }

    /// <summary>Null while another run of the saved load has the turn.</summary>
    private RunConduct? TryConduct(StoredLoad? saved)
    {
        var conduct = new RunConduct(options.Clock) { Crew = nodes };
        return saved is null ? conduct : StoredLoad.TryLock(options.Home, lake.Id, saved.Load.Name) is not { } turn ? null : conduct with
        {
            Retries = saved.Load.Retries,
            Turn = turn,
            ReportFailure = saved.Load.Webhook is null
                ? null
                : failed => FailureWebhook.CallAsync(
                    () => saved.RevealWebhook(options.Home), saved.Load, failed.Id, failed.Error!,
                    options.LinkTo(MonitorPaths.OfRun(failed.Id))),
        };
    }
}
