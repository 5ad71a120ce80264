using IngestStudio.Runs;

namespace IngestStudio.Operations;

/// <summary>
/// Gives memory back to the system once work is over. The collector runs only when more is allocated, so an idle server would
/// keep its peak for hours.
/// </summary>
internal sealed class IdleMemory(RunService runs, RunningQueries queries) : BackgroundService
{
    private const long QuietBytes = 2 << 20;
    private const long WorthCollectingBytes = 32 << 20;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        var (atLook, atCollection) = (0L, 0L);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var allocated = GC.GetTotalAllocatedBytes();
            var isIdle = runs.OwnCount + queries.Count == 0 && allocated - atLook < QuietBytes;
            if (isIdle && allocated - atCollection > WorthCollectingBytes)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                atCollection = allocated;
            }

            atLook = allocated;
        }
    }
}
