namespace IngestStudio.Runs;

/// <summary>Relays the runs of other servers on the same home and lake, as often as they are saved, and notices when one dies.</summary>
internal sealed partial class OtherServers(
    RunHistory history, RunFeed feed, IHostApplicationLifetime lifetime, ILogger<OtherServers> logger)
    : BackgroundService
{
    // Wide enough to catch a run that starts and ends between two looks.
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(1);

    private Dictionary<Guid, LoadRun> _seen = [];

    // Not before the server listens: a start that fails would tear this down in mid-query and log that over the real cause.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        lifetime.ApplicationStarted.Register(() => base.StartAsync(CancellationToken.None));
        return Task.CompletedTask;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ActiveRun.SaveInterval);
        do
        {
            try
            {
                await RelayAsync();
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnread(logger, error);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "The run history could not be read; trying again shortly.")]
    private static partial void LogUnread(ILogger logger, Exception error);

    private async Task RelayAsync()
    {
        List<Guid> unfinished = [.. _seen.Values.Where(run => !run.IsFinished).Select(run => run.Id)];
        if (unfinished.Count > 0)
            await history.ResolveOrphansAsync();
        var runs = await history.ListOfOthersAsync(DateTime.UtcNow - Recent, unfinished);
        foreach (var run in runs.Where(run => run.Revision != _seen.GetValueOrDefault(run.Id)?.Revision))
            feed.Publish(run);
        _seen = runs.ToDictionary(run => run.Id);
    }
}
