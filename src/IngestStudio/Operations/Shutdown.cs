using IngestStudio.Runs;

namespace IngestStudio.Operations;

/// <summary>Ends runs and queries while clients are still connected, so that they hear how those ended.</summary>
internal sealed partial class Shutdown(RunService runs, RunningQueries queries, ILogger<Shutdown> logger)
{
    /// <summary>For the whole stop. It is below the time after which the command line gives up on a signalled command.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(12);

    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan LastNews = RunFeed.Pause * 8;

    /// <summary>Blocks, which holds back the rest of the stop.</summary>
    public void Drain()
    {
        var (runCount, queryCount) = (runs.OwnCount, queries.Count);
        LogStopping(logger, runCount, queryCount);
        if (!Task.Run(EndWorkAsync).Wait(DrainLimit))
            LogSlow(logger);
        if (runCount + queryCount > 0)
            Thread.Sleep(LastNews);
    }

    [LoggerMessage(401, LogLevel.Information, "Stopping, with {Runs} runs and {Queries} queries unfinished.")]
    private static partial void LogStopping(ILogger logger, int runs, int queries);

    [LoggerMessage(402, LogLevel.Warning, "Some work is slow to stop. The next start settles any run that is left unfinished.")]
    private static partial void LogSlow(ILogger logger);

    // Runs first: a statement's write that is ended through its query would count as cancelled by the user.
    private async Task EndWorkAsync()
    {
        await runs.InterruptAllAsync();
        await queries.CancelAllAsync();
    }
}
