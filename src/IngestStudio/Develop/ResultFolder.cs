using IngestStudio.Hosting;

namespace IngestStudio.Develop;

/// <summary>This server's place for the files of results. It removes what servers that have died left behind.</summary>
internal sealed class ResultFolder : IHostedService, IDisposable
{
    private readonly string _all;
    private readonly IDisposable _held;

    public ResultFolder(StudioOptions options)
    {
        _all = Path.Join(options.Home, "results");
        Root = Path.Join(_all, $"{Guid.NewGuid():N}");
        _held = FileLock.Take(LockOf(Root));
        Directory.CreateDirectory(Root);
    }

    public string Root { get; }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var folder in Directory.GetDirectories(_all).Where(folder => folder != Root))
        {
            if (FileLock.TryTake(LockOf(folder)) is { } abandoned)
                Remove(folder, abandoned);
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => Remove(Root, _held);

    /// <summary>A file that cannot be deleted now, as one in use on Windows, goes at a later start.</summary>
    public static void TryDelete(Action delete)
    {
        try
        {
            delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // See above.
        }
    }

    private static string LockOf(string folder) => folder + ".lock";

    private static void Remove(string folder, IDisposable held)
    {
        TryDelete(() => Directory.Delete(folder, recursive: true));
        held.Dispose();
        TryDelete(() => File.Delete(LockOf(folder)));
    }
}
