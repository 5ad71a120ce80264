using IngestStudio.Loads.Sharing;
using Microsoft.Extensions.Hosting;

namespace IngestStudio.Cluster;

/// <summary>Reads as many slices at once as there are cores, whichever coordinators ask.</summary>
internal sealed class SliceDesk(SliceServer server, IHostApplicationLifetime lifetime) : IDisposable
{
    private readonly SemaphoreSlim _cores = new(Environment.ProcessorCount);
    private long _done;

    public DateTimeOffset Since { get; } = DateTimeOffset.UtcNow;

    public int Reading => Environment.ProcessorCount - _cores.CurrentCount;

    public long Done => Interlocked.Read(ref _done);

    /// <summary>A node that is stopping gives its slices back at once.</summary>
    public async Task<string> ReadAsync(string request, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        await _cores.WaitAsync(stop.Token);
        try
        {
            var answer = await Task.Factory.StartNew(
                () => server.Read(request, stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            Interlocked.Increment(ref _done);
            return answer;
        }
        finally
        {
            _cores.Release();
        }
    }

    public void Dispose() => _cores.Dispose();
}
