using IngestStudio.Lake;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Streams;

/// <summary>A load that watches, on a thread of its own, until it is disposed.</summary>
internal sealed class RunningStream : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly StreamJob _job;

    public RunningStream(LoadDefinition definition, ILakeResolver resolver)
    {
        _job = new StreamJob(definition with { Watch = true, Stream = definition.Streaming with { IntervalSeconds = 0.05 } }, resolver);
        Ended = Task.Factory.StartNew(
            () => _job.Run(_stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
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

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny(Ended);
        _stop.Dispose();
    }
}
