using IngestStudio.Hosting;
using IngestStudio.Runs;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Operations;

/// <summary>Removes old runs of this lake from the history: once the server is up, and then every hour.</summary>
internal sealed partial class RunRetention(
    IDbContextFactory<StudioDb> databases, StudioLake lake, RetentionLimits limits, IHostApplicationLifetime lifetime,
    ILogger<RunRetention> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    /// <summary>An unfinished run stays, and so does the last run of each saved load, which its page shows.</summary>
    public async Task<int> SweepAsync(DateTime now, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var finished = db.Runs.Where(run =>
            run.Lake == lake.Id && run.State != nameof(RunState.Queued) && run.State != nameof(RunState.Running));
        var oldest = limits.OldestAt(now);
        var surplus = finished.OrderByDescending(run => run.CreatedAt).Skip(limits.Runs == 0 ? int.MaxValue : limits.Runs);
        return await finished
            .Where(run => run.CreatedAt < oldest || surplus.Select(other => other.Id).Contains(run.Id))
            .Where(run => !db.SavedLoads.Any(load => load.LastRun == run.Id))
            .ExecuteDeleteAsync(cancellation);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken);
        using var timer = new PeriodicTimer(Interval);
        do
        {
            try
            {
                if (await SweepAsync(DateTime.UtcNow, stoppingToken) is > 0 and var removed)
                    LogRemoved(logger, removed);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(logger, error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(404, LogLevel.Information, "Removed {Runs} old runs from the history.")]
    private static partial void LogRemoved(ILogger logger, int runs);

    [LoggerMessage(405, LogLevel.Warning, "Old runs could not be removed; trying again in an hour. {Error}")]
    private static partial void LogFailed(ILogger logger, string error);
}
