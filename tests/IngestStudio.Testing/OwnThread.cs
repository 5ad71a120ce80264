namespace IngestStudio.Testing;

/// <summary>For work that must act at the right moment, or blocks for long. Other tests can keep the pool's threads busy.</summary>
public static class OwnThread
{
    public static Task<T> RunAsync<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
