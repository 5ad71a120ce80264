using IngestStudio.Hosting;

namespace IngestStudio.State;

/// <summary>Shows other servers on the same home that this one is alive, so that they leave its runs alone.</summary>
internal sealed class ServerLease : IDisposable
{
    private readonly string _home;
    private readonly IDisposable _lock;

    public ServerLease(StudioOptions options)
    {
        _home = options.Home;
        _lock = FileLock.Take(PathOf(Id));
    }

    public Guid Id { get; } = Guid.NewGuid();

    public bool IsAlive(Guid server)
    {
        using (var abandoned = FileLock.TryTake(PathOf(server)))
        {
            if (abandoned is null)
                return true;
        }

        File.Delete(PathOf(server));
        return false;
    }

    public void Dispose()
    {
        _lock.Dispose();
        if (File.Exists(PathOf(Id)))
            File.Delete(PathOf(Id));
    }

    private string PathOf(Guid server) => Path.Join(_home, "locks", $"server-{server:N}");
}
