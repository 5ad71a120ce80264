using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;

namespace IngestStudio.Components.Alerting;

/// <summary>Follows runs and streams once for all windows, and says which of them need attention.</summary>
internal sealed partial class AlertBoard(RunService runs, StreamService streams, SavedLoadBook book, ILogger<AlertBoard> logger)
    : BackgroundService
{
    /// <summary>How long the failure of a load that is not saved stays, unless its table is loaded again.</summary>
    private static readonly TimeSpan Span = TimeSpan.FromDays(1);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SweepPause = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<(string? SavedLoad, string? Target), LoadRun> _latest = [];
    private readonly SortedDictionary<string, Alert> _ofStreams = new(StringComparer.Ordinal);
    private HashSet<Guid?> _lastOfSaved = [];
    private DateTimeOffset _savedReadAt = DateTimeOffset.UtcNow;

    public event Action? Changed;

    /// <summary>Failures first.</summary>
    public IReadOnlyList<Alert> Current { get; private set; } = [];

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        new Func<CancellationToken, Task>[] { FollowRunsAsync, FollowSavedLoadsAsync, FollowStreamsAsync, SweepAsync }
            .Select(follow => KeepAsync(follow, stoppingToken)));

    [LoggerMessage(LogLevel.Warning, "Alerts are out of date until the state can be read again. {Cause}")]
    private static partial void LogStale(ILogger logger, string cause);

    private async Task KeepAsync(Func<CancellationToken, Task> follow, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await follow(stopping);
            }
            catch (Exception error)
            {
                if (!stopping.IsCancellationRequested)
                    LogStale(logger, error.Message);
                await Task.Delay(RetryPause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task FollowRunsAsync(CancellationToken stopping)
    {
        await foreach (var update in runs.WatchAsync(stopping))
            Update(() => Note(update.Runs));
    }

    private async Task FollowSavedLoadsAsync(CancellationToken stopping)
    {
        while (true)
        {
            var changed = book.NextChange;
            await ReadSavedLoadsAsync();
            await changed.WaitAsync(stopping);
        }
    }

    /// <summary>A load that runs once a month has long left the newest runs.</summary>
    private async Task ReadSavedLoadsAsync()
    {
        var now = DateTimeOffset.UtcNow;
        var ids = book.List().ConvertAll(stored => stored.Record.LastRun);
        var last = await runs.FindAsync([.. ids.OfType<Guid>()]);
        Update(() =>
        {
            if (now >= _savedReadAt)
                (_lastOfSaved, _savedReadAt) = ([.. ids], now);
            Note(last);
        });
    }

    private async Task FollowStreamsAsync(CancellationToken stopping)
    {
        await foreach (var update in streams.WatchAsync(stopping))
        {
            Update(() =>
            {
                if (update.IsSnapshot)
                    _ofStreams.Clear();
                foreach (var stream in update.Streams)
                {
                    if (Alert.Of(stream) is { } alert)
                        _ofStreams[stream.Name] = alert;
                    else
                        _ofStreams.Remove(stream.Name);
                }
            });
        }
    }

    private async Task SweepAsync(CancellationToken stopping)
    {
        await Task.Delay(SweepPause, stopping);

        // Changes that other servers make to saved loads are not announced here.
        await ReadSavedLoadsAsync();
        Update(() =>
        {
            foreach (var (key, _) in _latest.Where(entry => !IsCurrent(entry.Value)).ToList())
                _latest.Remove(key);
        });
    }

    /// <summary>Whoever ran a SQL statement has seen its error.</summary>
    private void Note(IEnumerable<LoadRun> seen)
    {
        foreach (var run in seen.Where(run => run.Statement is null))
        {
            NoteAs((run.SavedLoad, run.SavedLoad is null ? run.Definition.Target : null), run);

            // A saved load that fills the table also makes up for a failed try by hand.
            if (run is { SavedLoad: not null, State: RunState.Succeeded })
                NoteAs((null, run.Definition.Target), run);
        }
    }

    private void NoteAs((string?, string?) key, LoadRun run)
    {
        var known = _latest.GetValueOrDefault(key);
        if (known is null || (run.Id == known.Id ? run.Revision > known.Revision : run.CreatedAt > known.CreatedAt))
            _latest[key] = run;
    }

    /// <summary>A saved load's run counts while it is that load's last, or is too new for the loads that were read to tell.</summary>
    private bool IsCurrent(LoadRun run) => _lastOfSaved.Contains(run.Id) || !run.IsFinished || run.CreatedAt > _savedReadAt
        || ((run.SavedLoad is null || run.State == RunState.Succeeded) && run.FinishedAt > DateTimeOffset.UtcNow - Span);

    private void Update(Action change)
    {
        lock (_gate)
        {
            change();
            var failed = _latest.Values.Where(run => run.State is RunState.Failed or RunState.Interrupted && IsCurrent(run))
                .OrderByDescending(run => run.CreatedAt).Select(Alert.Of);
            Alert[] alerts = [.. _ofStreams.Values.Concat(failed).OrderBy(alert => !alert.IsFailure)];
            if (alerts.SequenceEqual(Current))
                return;
            Current = alerts;
        }

        Changed?.Invoke();
    }
}
