using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Streams;
using IngestStudio.Operations;
using IngestStudio.Reading;
using IngestStudio.SavedLoads;

namespace IngestStudio.Streams;

/// <summary>Carries out one order for one definition of a stream, and publishes how it goes. A change of either makes a new one.</summary>
internal sealed class ActiveStream(StoredLoad stored, ILakeResolver resolver, ReadRules rules, StreamFeed feed, StreamEvents events)
{
    private const int MaxRates = 90;

    private static readonly TimeSpan MeasureEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RateEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TakeOverEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan IdleLookEvery = TimeSpan.FromSeconds(10);

    private readonly TaskCompletionSource _retired = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ReadOptions _choices = rules.Attach(ReadOptions.Detect);

    public string Name => stored.Load.Name;

    public LoadDefinition Definition => stored.Load.Load;

    public StreamOrder Order => stored.Stream;

    /// <summary>Completes when those before it have stopped and its progress has been read.</summary>
    public Task Ready => _ready.Task;

    /// <summary>Completes when it no longer touches the table, with the error if it failed for good. It never throws.</summary>
    public Task<Exception?> Stopped { get; private set; } = Task.FromResult<Exception?>(null);

    public bool IsCurrent(StoredLoad now) => now.Load.Name == Name && now.Stream == Order && HasDefinition(now.Load.Load)
        && (Order.State != StreamState.Running || rules.Attach(ReadOptions.Detect) == _choices);

    public bool HasDefinition(LoadDefinition other) => AreAlike(Definition, other);

    public void Begin(Task predecessors)
    {
        events.OnOrder(Order);
        feed.Change(Name, before =>
        {
            var kept = before?.Definition.Source == Definition.Source && before.Definition.Target == Definition.Target ? before : null;
            return new StreamStatus
            {
                Name = Name,
                Definition = Definition,
                State = Order.State,
                Since = Order.Since,
                Progress = AtRest(kept?.Progress ?? new()),
                RateHistory = kept?.RateHistory ?? [],
                Error = Order.Error,
                ErrorFile = Order.ErrorFile,
                ErrorRow = Order.ErrorRow,
                WebhookOutcome = Order.WebhookOutcome,
            };
        });
        Stopped = Task.Run(async () =>
        {
            using var cancellation = new CancellationTokenSource();
            var work = Task.Run(() => RunAsync(predecessors, cancellation.Token));
            await Task.WhenAny(work, _retired.Task);
            await cancellation.CancelAsync();
            return await work;
        });
    }

    /// <summary>From now on it publishes nothing. A batch that has not committed is left for the next start.</summary>
    public void Retire() => _retired.TrySetResult();

    public void Change(Func<StreamStatus, StreamStatus> change) =>
        feed.Change(Name, status => status is null || _retired.Task.IsCompleted ? null : change(status));

    private static bool AreAlike<T>(T one, T other) =>
        JsonSerializer.Serialize(one, LoadDefinition.Json) == JsonSerializer.Serialize(other, LoadDefinition.Json);

    private static StreamProgress AtRest(StreamProgress progress) => progress with { InputRate = 0, ProcessingRate = 0, Trouble = null };

    private static StreamStatus WithRate(StreamStatus status)
    {
        var rate = new StreamRate(DateTimeOffset.UtcNow, status.Progress.InputRate, status.Progress.ProcessingRate);
        return status.RateHistory is [.., var last] && rate.At - last.At < RateEvery
            ? status
            : status with { RateHistory = [.. status.RateHistory.Where(old => rate.At - old.At < RateEvery * MaxRates), rate] };
    }

    private async Task<Exception?> RunAsync(Task predecessors, CancellationToken retired)
    {
        try
        {
            await predecessors;
            while (true)
            {
                retired.ThrowIfCancellationRequested();
                ReadProgress();
                _ready.TrySetResult();
                if (Order.State == StreamState.Running)
                    await LoadUnlessBusyAsync(retired);
                await Task.Delay(Order.State == StreamState.Running ? TakeOverEvery : IdleLookEvery, retired);
            }
        }
        catch (Exception error)
        {
            return _retired.Task.IsCompleted ? null : error;
        }
        finally
        {
            _ready.TrySetResult();
        }
    }

    private void ReadProgress()
    {
        StreamProgress progress;
        try
        {
            progress = StreamJob.ReadProgress(Definition, resolver);
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            Change(status => status with { Progress = status.Progress with { Trouble = $"Its progress cannot be read. {error.Message}" } });
            return;
        }

        Change(status => status.RunsElsewhere ? WithRate(status with { Progress = progress })
            : AreAlike(status.Progress, AtRest(progress)) ? status
            : status with { Progress = AtRest(progress), RateHistory = progress.Batches == 0 ? [] : status.RateHistory });
    }

    private async Task LoadUnlessBusyAsync(CancellationToken retired)
    {
        var notices = new ConcurrentQueue<string>();
        var read = rules.Attach(Definition.Read, choice => notices.Enqueue(choice.Notice(choice.Pattern.ToString())));
        var job = new StreamJob(Definition with { Read = read }, resolver)
        {
            Observer = events,
            User = Order.User ?? Environment.UserName,
        };
        var (blank, clock) = (job.Progress, Stopwatch.StartNew());

        // The stream has its own thread and is only polled, so nothing that watches it can hold it up.
        var work = Task.Factory.StartNew(
            () => job.Run(retired), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (await Task.WhenAny(work, Task.Delay(MeasureEvery, CancellationToken.None)) != work)
        {
            // Until the job has said something, it may yet find the stream taken, and the stored progress is the better one.
            var progress = job.Progress;
            if (!ReferenceEquals(progress, blank) || clock.Elapsed > TakeOverEvery)
            {
                Change(status => WithRate(status with
                {
                    RunsElsewhere = false,
                    Progress = ReferenceEquals(progress, blank) ? status.Progress : progress,
                    Notices = notices.Count == status.Notices.Count ? status.Notices : [.. notices],
                }));
            }
        }

        try
        {
            await work;
        }
        catch (StreamBusyException)
        {
            Change(status => status with { RunsElsewhere = true });
        }
    }
}
