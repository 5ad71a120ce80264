using System.Collections.Concurrent;
using System.Diagnostics;
using IngestStudio.Develop;
using IngestStudio.Loads;

namespace IngestStudio.Operations;

/// <summary>Measures the scripts and cells of all sessions, and can stop them. It never sees their text, which may hold keys.</summary>
internal sealed partial class RunningQueries(ILogger<RunningQueries> logger)
{
    private readonly ConcurrentDictionary<Task, CancellationTokenSource> _running = new();

    public int Count => _running.Count;

    /// <param name="stop">Ends <paramref name="work"/>, which never throws.</param>
    public async Task<QueryState> FollowAsync(Task<QueryState> work, SqlDialect dialect, CancellationTokenSource stop)
    {
        using var span = Telemetry.StartTrace("query");
        var clock = Stopwatch.StartNew();
        _running[work] = stop;
        var outcome = await work.ConfigureAwait(false);
        var (state, language, seconds) = (Telemetry.Word(outcome), dialect.ToString().ToLowerInvariant(), clock.Elapsed.TotalSeconds);
        span?.SetTag("query.dialect", language).SetTag("query.state", state)
            .SetStatus(outcome == QueryState.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        Telemetry.QueryDuration.Record(seconds, new("dialect", language), new("state", state));
        LogEnded(logger, language, state, seconds);
        _running.TryRemove(work, out _);
        return outcome;
    }

    public Task CancelAllAsync() => Task.WhenAll(_running.Select(query =>
    {
        try
        {
            _ = query.Value.CancelAsync();
        }
        catch (ObjectDisposedException)
        {
            // It has just ended.
        }

        return query.Key;
    }));

    [LoggerMessage(301, LogLevel.Information, "A {Dialect} query {State} after {Seconds} s.")]
    private static partial void LogEnded(ILogger logger, string dialect, string state, double seconds);
}
