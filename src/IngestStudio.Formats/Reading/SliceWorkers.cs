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

    /// <summary>Reads one slice. A failure is part of the outcome, because it may come from a wrongly guessed start.</summary>
    public SliceAttempt Attempt(Slice slice)
    {
        var attempt = new SliceAttempt(_options.Meter);
        try
        {
            var consumer = attempt.Consumer = _consumer.BeginSlice(slice);
            void Report(Finding finding)
            {
                if (finding.Effect == FindingEffect.Rejected)
                    attempt.Count(0, 0, 1);
                consumer.Report(finding);
            }

            using var reader = _dataset.Read(slice,
                new ReadContext(Report, _stop.Token) { BatchRows = _options.BatchRows, ReportsOddValues = _options.ReportsOddValues });
            while (reader.Next() is { } batch)
            {
                _stop.Token.ThrowIfCancellationRequested();
                consumer.Take(batch);
                attempt.Count(Math.Min(reader.BytesRead, slice.Bytes) - attempt.Bytes, batch.RowCount, 0);
            }

            consumer.Finish();
            attempt.Count(slice.Bytes - attempt.Bytes, 0, 0);
            attempt.End = reader.End;
        }
        catch (Exception error)
        {
            attempt.Error = error;
        }

        return attempt;
    }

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

internal sealed class SliceAttempt(ScanMeter meter)
{
    private long _rows;
    private long _rejected;

    public long Bytes { get; private set; }

    public ISliceConsumer? Consumer { get; set; }

    public SliceEnd? End { get; set; }

    public Exception? Error { get; set; }

    public void Count(long bytes, long rows, long rejected)
    {
        (Bytes, _rows, _rejected) = (Bytes + bytes, _rows + rows, _rejected + rejected);
        meter.Add(bytes, rows, rejected);
    }

    public void Discard()
    {
        Count(-Bytes, -_rows, -_rejected);
        Consumer?.Dispose();
    }
}
