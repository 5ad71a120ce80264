using System.Collections.Concurrent;
using System.Diagnostics;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Scripts;
using IngestStudio.Operations;
using IngestStudio.Reading;

namespace IngestStudio.Runs;

/// <summary>Takes one run from the queue to its outcome, publishing and storing it on the way.</summary>
internal sealed partial class ActiveRun(LoadRun queued, RunConduct conduct, ReadRules rules, RunFeed feed, RunHistory history,
    ILogger logger)
    : IDisposable
{
    public const string StoppedMessage = "The studio stopped before this load finished. The table is unchanged.";
    public const string KeptBatches = "The table keeps the batches that were committed, and the next run goes on from there.";

    public static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _cancellation = new();
    private readonly Stopwatch _working = new();
    private readonly RateMeter _meter = new();
    private readonly RunTrace _trace = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public LoadRun Current { get; private set; } = queued;

    /// <summary>What runs in place of a load, for a SQL statement.</summary>
    public ScriptWrite? Write { get; init; }

    /// <summary>Null until it has left the queue.</summary>
    public Task<LoadResult>? Work { get; private set; }

    public Task Ended => _ended.Task;

    /// <summary>Whether the history lacks the outcome, and so still has the run as unfinished.</summary>
    public bool IsOutcomeUnsaved { get; private set; }

    /// <summary>A load that has already committed still succeeds.</summary>
    public void Cancel(bool byUser)
    {
        lock (_gate)
        {
            if (Current.IsFinished)
                return;
            if (byUser && !Current.CancelRequested)
                Change(run => run with { CancelRequested = true });
            _ = _cancellation.CancelAsync();
        }
    }

    /// <summary>Never throws: whatever happens becomes the run's outcome.</summary>
    public async Task ExecuteAsync(ILakeResolver resolver, SemaphoreSlim slots)
    {
        _trace.Begin(Current);
        var outcome = _meter.Average(await ReachOutcomeAsync(resolver, slots));
        _trace.End(outcome);
        if (outcome.State == RunState.Interrupted && conduct.Crew is not null && OrphanedRun.CanMoveOn(Current))
        {
            conduct.Turn?.Dispose();
            _ended.SetResult();
            return;
        }

        outcome = outcome with { FinishedAt = DateTimeOffset.UtcNow, SecondsLeft = null, RetryAt = null };
        if (outcome.State == RunState.Failed && conduct.ReportFailure is { } report)
            outcome = outcome with { WebhookOutcome = await report(outcome) };
        conduct.Turn?.Dispose();

        // Stored first, so that whoever hears of the end finds it in the history. One revision is left for a late cancel.
        IsOutcomeUnsaved = !await SaveAsync(outcome with { Revision = Current.Revision + 2 });
        Change(_ => outcome);
        feed.AnnounceEnd(Current);
        _ended.SetResult();
    }

    public async Task SaveOutcomeAsync() => IsOutcomeUnsaved = !await SaveAsync(Current);

    public void Dispose() => _cancellation.Dispose();

    public static string Explain(Exception error) =>
        error is StudioException or IOException ? error.Message : $"Unexpected fault: {error.Message} The server's log has the details.";

    [LoggerMessage(LogLevel.Error, "Run {Id} failed unexpectedly.")]
    private static partial void LogFault(ILogger logger, Guid id, Exception error);

    [LoggerMessage(LogLevel.Error, "Run {Id} could not be saved to the history.")]
    private static partial void LogUnsaved(ILogger logger, Guid id, Exception error);

    private async Task<LoadRun> ReachOutcomeAsync(ILakeResolver resolver, SemaphoreSlim slots)
    {
        try
        {
            var result = await LoadWithRetriesAsync(resolver, slots);
            return Current.Succeed(result);
        }
        catch (OperationCanceledException) when (_cancellation.IsCancellationRequested || Write is not null)
        {
            // A statement also obeys its script's token, and can stop before this run has heard of that.
            return !_cancellation.IsCancellationRequested || Current.CancelRequested
                ? Current with { State = RunState.Cancelled }
                : Current with
                {
                    State = RunState.Interrupted,
                    Error = Current.Definition.IsStream ? $"The studio stopped before this load finished. {KeptBatches}" : StoppedMessage,
                };
        }
        catch (Exception error)
        {
            if (error is not (StudioException or IOException))
                LogFault(logger, Current.Id, error);
            var (file, row) = (Blame.File(error), Blame.Row(error));
            return Current with { State = RunState.Failed, Error = Explain(error), ErrorFile = file, ErrorRow = row };
        }
    }

    private async Task<LoadResult> LoadWithRetriesAsync(ILakeResolver resolver, SemaphoreSlim slots)
    {
        _trace.Queue();
        while (true)
        {
            TimeSpan pause;
            await slots.WaitAsync(_cancellation.Token);
            try
            {
                // A fault can come after the commit, and the rows must not be loaded twice.
                return (Current.Retries.Count > 0 ? LoadJob.FindOutcome(Current.Definition, resolver, Current.Id) : null)
                    ?? await LoadAsync(resolver);
            }
            catch (Exception error) when (conduct.Retries.PauseAfter(error, Current.Retries.Count) is { } due)
            {
                pause = due;
                var now = conduct.Clock.GetUtcNow();
                Change(run => run with
                {
                    State = RunState.Queued,
                    Retries = [.. run.Retries, new FailedAttempt(now, error.Message)],
                    RetryAt = now + due,
                    SecondsLeft = null,
                });
            }
            finally
            {
                _working.Stop();
                slots.Release();
            }

            _trace.Queue();
            await SaveAsync(Current);
            await Task.Delay(pause, conduct.Clock, _cancellation.Token);
        }
    }

    /// <summary>Waits until the start is stored: should this server die, a run without one is taken to have done nothing.</summary>
    private async Task BeginAsync()
    {
        var now = DateTimeOffset.UtcNow;
        while (!await SaveAsync(Begun(Current) with { Revision = Current.Revision + 1 }))
        {
            await Task.Delay(SaveInterval, _cancellation.Token);
            now = DateTimeOffset.UtcNow;
        }

        Change(Begun);

        LoadRun Begun(LoadRun run) => run with { State = RunState.Running, StartedAt = run.StartedAt ?? now, RetryAt = null };
    }

    private async Task<LoadResult> LoadAsync(ILakeResolver resolver)
    {
        await BeginAsync();
        _working.Start();
        RunEvents.Started(logger, Current);
        var savedAt = _working.Elapsed;

        // The load has its own thread and is only polled, so nothing that watches it can hold it up.
        var notices = new ConcurrentQueue<string>();
        var read = rules.Attach(Current.Definition.Read, choice => notices.Enqueue(choice.Notice(choice.Pattern.ToString())));
        var job = Write is not null ? null
            : new LoadJob(Current.Definition with { Read = read }, resolver)
            {
                RunId = Current.Id,
                User = Current.User,
                Crew = conduct.Crew,
                GivesWay = true,
                IsRepeat = conduct.Crew is not null && Current.Retries.Count > 0,
            };
        (job?.Phases ?? Write!.Phases).Entered += () => _trace.Follow(Progress);
        _trace.Follow(Progress);
        var work = Work = Task.Factory.StartNew(
            () => job?.Run(_cancellation.Token) ?? Write!.Run(_cancellation.Token),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (await Task.WhenAny(work, Task.Delay(RunFeed.Pause)) != work)
        {
            Measure();
            if (_working.Elapsed - savedAt < SaveInterval)
                continue;
            await SaveAsync(Current);
            savedAt = _working.Elapsed;
        }

        Measure();
        var result = await work;
        return result with { Warnings = [.. notices, .. result.Warnings] };

        LoadProgress Progress() => job?.Progress ?? Write!.Progress;

        void Measure()
        {
            _trace.Follow(Progress);
            Change(run => _meter.Record(run, Progress(), _working.Elapsed));
        }
    }

    private void Change(Func<LoadRun, LoadRun> change)
    {
        lock (_gate)
        {
            Current = change(Current) with { Revision = Current.Revision + 1 };
            feed.Publish(Current);
        }
    }

    // Trouble with the history must not end a load that is otherwise well.
    private async Task<bool> SaveAsync(LoadRun run)
    {
        try
        {
            await history.UpdateAsync(run);
            return true;
        }
        catch (Exception error)
        {
            LogUnsaved(logger, run.Id, error);
            return false;
        }
    }
}
