using System.Diagnostics;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Loads.Streams;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;

namespace IngestStudio.Streams;

/// <summary>Starts, pauses, resets, lists and follows the saved loads that watch. Pages, the API and the hub all go through here.</summary>
internal sealed class StreamService(SavedLoadBook book, StudioLake lake, StreamKeeper keeper, StreamFeed feed, Gate gate)
{
    /// <summary>A stream on a store that does not answer must not keep the others from being shown.</summary>
    private static readonly TimeSpan ListPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(30);

    /// <summary>By name.</summary>
    public async Task<IReadOnlyList<StreamStatus>> ListAsync()
    {
        await AlignAsync(_ => true, ListPatience);
        return feed.All;
    }

    public Task<StreamStatus> GetAsync(string name) => StatusAsync(Stored(name), ListPatience);

    /// <summary>Also resumes a paused or failed stream, from its checkpoint. A running one is left alone.</summary>
    public Task<StreamStatus> StartAsync(string name) => gate.RunAsync(Role.Engineer, "Start stream", name, async () =>
    {
        var isRunning = (await GetAsync(name)).State == StreamState.Running;
        var ordered = Order(name, order => isRunning ? order : order.Then(StreamState.Running) with { User = gate.Caller.Name });
        return await StatusAsync(ordered, ListPatience);
    });

    /// <summary>Returns when it has stopped on this server. Another server follows within seconds.</summary>
    public Task<StreamStatus> PauseAsync(string name) => gate.RunAsync(Role.Engineer, "Pause stream", name, () =>
        StatusAsync(Order(name, order => order.State == StreamState.Running ? order.Then(StreamState.Paused) : order), StopPatience));

    /// <summary>Forgets what the stream has read. A running one starts over at once, and a failed one is left paused.</summary>
    public Task<StreamStatus> ResetAsync(string name, bool emptyTable) => gate.RunAsync(
        Role.Engineer, emptyTable ? "Reset stream and empty its table" : "Reset stream", name, async () =>
    {
        var before = Stored(name).Stream;
        var wasRunning = before.State == StreamState.Running;
        var held = Order(name, order => wasRunning ? order.Then(StreamState.Paused) : order);
        var after = before;
        try
        {
            await StatusAsync(held, StopPatience);
            await ForgetAsync(held.Load.Load, emptyTable);
            after = before.Then(before.State == StreamState.Failed ? StreamState.Paused : before.State) with
            {
                ResetAt = DateTimeOffset.UtcNow,
            };
        }
        finally
        {
            held = Order(name, order => order == held.Stream ? after : order with { ResetAt = after.ResetAt });
        }

        return await StatusAsync(held, StopPatience);
    });

    /// <summary>A snapshot of all streams, then changes until cancelled.</summary>
    public IAsyncEnumerable<StreamUpdate> WatchAsync(CancellationToken cancellation) =>
        feed.SubscribeAsync(_ => true, ListAsync, cancellation);

    /// <summary>The stream as it is, then as it changes.</summary>
    public IAsyncEnumerable<StreamStatus> WatchAsync(string name, CancellationToken cancellation) => feed
        .SubscribeAsync(
            stream => stream.Name.Equals(name, StringComparison.OrdinalIgnoreCase), async () => [await GetAsync(name)], cancellation)
        .SelectMany(update => update.Streams.OrderBy(stream => stream.Revision));

    /// <summary>The addresses of the files that hold such rows, newest first. It blocks.</summary>
    /// <param name="batch">The id of the one batch that is wanted.</param>
    public IReadOnlyList<string> FilesOf(string name, AsideRows kind, Guid? batch)
    {
        var stored = Stored(name);
        var files = new AsideFiles(stored.Load.Load, kind, lake.Resolver);
        var recent = (feed.Find(stored.Load.Name)?.Progress.RecentBatches ?? [])
            .Where(one => one.Count(kind) > 0).Select(one => one.Id).Reverse().ToList();
        return batch is { } id ? files.Of([id]) : files.Since(stored.Stream.ResetAt, recent) ?? files.Of(recent);
    }

    /// <summary>A window of the rejected or late rows, newest batch first.</summary>
    public Task<List<RejectedRow>> ReadRowsAsync(string name, AsideRows kind, Guid? batch, int offset, int limit)
    {
        RunQuery.CheckWindow(offset, limit);
        return Task.Run(() =>
            FilesOf(name, kind, batch).SelectMany(file => Quarantine.Read(lake.Resolver.Resolve(file))).Skip(offset).Take(limit).ToList());
    }

    private StoredLoad Stored(string name) => book.Get(name) is { Load.Load.Watch: true } stored
        ? stored
        : throw new RunException(RunFault.NotFound, $"{name} is not a stream: its definition does not watch.");

    private StoredLoad Order(string name, Func<StreamOrder, StreamOrder> change) =>
        book.ChangeStream(Stored(name).Load.Name, stored => change(stored.Stream));

    private async Task AlignAsync(Func<ActiveStream, bool> isAwaited, TimeSpan patience)
    {
        var ready = Task.WhenAll(keeper.Align().Where(isAwaited).Select(stream => stream.Ready));
        await ready.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<StreamStatus> StatusAsync(StoredLoad stored, TimeSpan patience)
    {
        var name = stored.Load.Name;
        await AlignAsync(stream => stream.Name == name, patience);
        return feed.Find(name) ?? throw new RunException(RunFault.NotFound, $"The stream {name} has just been renamed or deleted.");
    }

    // Another server needs a moment to see that it should let go.
    private async Task ForgetAsync(LoadDefinition definition, bool emptyTable)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(StreamKeeper.LookEvery / 8))
        {
            try
            {
                await Task.Run(() => StreamJob.Reset(definition, lake.Resolver, emptyTable, gate.Caller.Name));
                return;
            }
            catch (StreamBusyException busy)
            {
                if (waited.Elapsed > 4 * StreamKeeper.LookEvery)
                    throw new RunException(RunFault.Conflict, $"Nothing was reset. {busy.Message}", busy);
            }
        }
    }
}
