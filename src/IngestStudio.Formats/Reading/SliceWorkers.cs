namespace IngestStudio.Formats.Reading;

/// <summary>Threads that read slices ahead of the one that accepts them. Disposing stops them and undoes what was not taken.</summary>
internal sealed class SliceWorkers : IDisposable
{
    private const int SlicesAheadPerThread = 4;

    private readonly Dataset _dataset;
    private readonly IScanConsumer _consumer;
    private readonly ScanOptions _options;
    private readonly CancellationTokenSource _stop;
    private readonly SemaphoreSlim _room;
    private readonly TaskCompletionSource<SliceAttempt>?[] _attempts;
    private readonly Task[] _threads;
    private int _next = -1;

    public SliceWorkers(Dataset dataset, IScanConsumer consumer, ScanOptions options, IReadOnlyList<Slice> slices)
    {
        (_dataset, _consumer, _options, Slices) = (dataset, consumer, options, slices);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(options.Cancellation);
        _room = new SemaphoreSlim(options.Threads * SlicesAheadPerThread);
        _attempts = [.. slices.Select(_ => new TaskCompletionSource<SliceAttempt>())];

        // Threads of their own: on the pool they would starve pages and hubs.
        _threads = [.. Enumerable.Range(0, Math.Min(options.Threads, slices.Count))
            .Select(_ => Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
    }

    public IReadOnlyList<Slice> Slices { get; }

    public SliceAttempt Take(int index)
    {
        var pending = _attempts[index]!.Task;
        pending.Wait(_stop.Token);
        _attempts[index] = null;
        _room.Release();
        return pending.Result;
    }

    public SliceAttempt Attempt(Slice slice) => SliceAttempt.Of(_dataset, slice, _consumer, _options with { Cancellation = _stop.Token });

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAll(_threads);
        foreach (var attempt in _attempts)
        {
            if (attempt is { Task.IsCompleted: true })
                attempt.Task.Result.Discard();
        }

        _stop.Dispose();
        _room.Dispose();
    }

    private void Work()
    {
        if (_options.GivesWay)
            BackgroundThread.GiveWay();
        try
        {
            for (_room.Wait(_stop.Token); Interlocked.Increment(ref _next) is var index && index < Slices.Count; _room.Wait(_stop.Token))
                _attempts[index]!.SetResult(Attempt(Slices[index]));
        }
        catch (OperationCanceledException)
        {
            // The accepting thread sees the same token.
        }
    }
}
