namespace IngestStudio.Runs;

/// <summary>Relays the runs of other servers on the same home and lake, as often as they are saved, and notices when one dies.</summary>
internal sealed partial class OtherServers(
    RunHistory history, RunService service, RunFeed feed, IHostApplicationLifetime lifetime, ILogger<OtherServers> logger)
    : BackgroundService
{
    // Wide enough to catch a run that starts and ends between two looks.
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private Dictionary<Guid, LoadRun> _seen = [];

    // Not before the server listens: a start that fails would tear this down in mid-query and log that over the real cause.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        lifetime.ApplicationStarted.Register(() => base.StartAsync(CancellationToken.None));
        return Task.CompletedTask;
    }

    /// <summary>Publishes those that are newer than what was seen of them.</summary>
    public void Relay(IEnumerable<LoadRun> runs)
    {
        lock (_gate)
        {
            foreach (var run in runs.Where(run => !(run.Revision <= _seen.GetValueOrDefault(run.Id)?.Revision) && !service.IsOwn(run.Id)))
                feed.Publish(_seen[run.Id] = run);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ActiveRun.SaveInterval);
        do
        {
            try
            {
                await LookAsync();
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

    private async Task LookAsync()
    {
        List<Guid> unfinished;
        lock (_gate)
            unfinished = [.. _seen.Values.Where(run => !run.IsFinished).Select(run => run.Id)];
        if (unfinished.Count > 0 && !lifetime.ApplicationStopping.IsCancellationRequested)
            await service.SettleOrphansAsync();
        var runs = await history.ListOfOthersAsync(DateTime.UtcNow - Recent, unfinished);
        Relay(runs);
        lock (_gate)
            _seen = _seen.IntersectBy(runs.Select(run => run.Id), seen => seen.Key).ToDictionary();
    }
}
