namespace IngestStudio.AzureStorage.Files;

internal static class Transfer
{
    /// <summary>On a thread of its own: callers block on it, and would starve a pool that they also run on.</summary>
    public static Task<T> Start<T>(Func<T> request) =>
        Task.Factory.StartNew(request, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
