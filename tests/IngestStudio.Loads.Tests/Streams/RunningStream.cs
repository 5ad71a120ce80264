using IngestStudio.Lake;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Streams;

/// <summary>A load that watches, on a thread of its own, until it is disposed.</summary>
internal sealed class RunningStream : IStreamObserver, IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly StreamJob _job;
    private Action? _afterBatch;

    /// <param name="afterFirstBatch">The stream waits for it.</param>
    public RunningStream(LoadDefinition definition, ILakeResolver resolver, Action? afterFirstBatch = null)
    {
        var watching = definition with { Watch = true, Stream = definition.Streaming with { IntervalSeconds = 0.05 } };
        (_job, _afterBatch) = (new StreamJob(watching, resolver) { Observer = this }, afterFirstBatch);
        Ended = OwnThread.RunAsync(() => _job.Run(_stop.Token));
    }

    public Task<LoadResult> Ended { get; }

    public StreamProgress Until(Func<StreamProgress, bool> condition)
    {
        for (var deadline = DateTime.UtcNow.AddMinutes(1); ; Thread.Sleep(10))
        {
            if (_job.Progress is var progress && condition(progress))
                return progress;
            if (Ended.IsCompleted)
                Assert.Fail($"The stream has ended: {Ended.Exception?.InnerException}");
            Assert.True(DateTime.UtcNow < deadline, $"The stream stays at {progress}");
        }
    }

    public void OnBatch(LoadResult batch) => Interlocked.Exchange(ref _afterBatch, null)?.Invoke();

    public void OnProgress(StreamProgress progress)
    {
    }

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny(Ended);
        _stop.Dispose();
    }
}
