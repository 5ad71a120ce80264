using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Operations;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;

namespace IngestStudio.Streams;

/// <summary>Keeps this server's streams in step with the saved loads and their stored orders, whichever server changed those.</summary>
internal sealed partial class StreamKeeper(
    SavedLoadBook book, StudioLake lake, StudioOptions options, ReadRules rules, StreamFeed feed, Gate gate,
    IHostApplicationLifetime lifetime,
    ILogger<StreamKeeper> logger)
    : BackgroundService
{
    public static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, ActiveStream> _current = [];

    /// <summary>Retired streams are here too, until they have stopped and any failure is reported.</summary>
    private readonly Dictionary<ActiveStream, Task> _unfinished = [];
    private bool _isStopping;

    // Not before the server listens: a start that fails must not have loaded anything.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        lifetime.ApplicationStarted.Register(() => base.StartAsync(CancellationToken.None));
        return Task.CompletedTask;
    }

    /// <summary>The orders stay as they are, so what runs now runs again with the next server.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        Task ended;
        lock (_gate)
        {
            _isStopping = true;
            _current.Values.ToList().ForEach(Retire);
            ended = Task.WhenAll(_unfinished.Values);
        }

        await base.StopAsync(cancellationToken);
        await Task.WhenAny(ended, Task.Delay(Timeout.Infinite, cancellationToken));
    }

    /// <summary>Starts and stops whatever differs from what is stored, and waits for neither.</summary>
    public IReadOnlyList<ActiveStream> Align()
    {
        lock (_gate)
        {
            if (_isStopping)
                return [];
            var wanted = book.List().FindAll(stored => stored.Load.Load.Watch);
            foreach (var stale in _current.Values.Where(stream => !wanted.Exists(stream.IsCurrent)).ToList())
            {
                Retire(stale);
                if (!wanted.Exists(stored => stored.Load.Name == stale.Name))
                    feed.Change(stale.Name, status => status is null ? null : status with { State = StreamState.Deleted });
            }

            wanted.FindAll(stored => !_current.ContainsKey(stored.Load.Name)).ForEach(Begin);
            return [.. _current.Values];
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var changed = book.NextChange;
            try
            {
                Align();
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnread(logger, error.Message);
            }

            await Task.WhenAny(changed, Task.Delay(LookEvery, stoppingToken));
        }
    }

    [LoggerMessage(LogLevel.Warning, "The streams could not be read; trying again shortly. {Cause}")]
    private static partial void LogUnread(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "The stream {Name} failed unexpectedly.")]
    private static partial void LogFault(ILogger logger, string name, Exception error);

    [LoggerMessage(LogLevel.Error, "The failure of the stream {Name} could not be recorded. {Cause}")]
    private static partial void LogUnsaved(ILogger logger, string name, string cause);

    private void Begin(StoredLoad stored)
    {
        var stream = new ActiveStream(stored, lake.Resolver, rules, feed, new StreamEvents(stored.Load.Name, logger));

        // Under another name too, a stream that is still stopping holds the checkpoint.
        var before = _unfinished.Keys.Except(_current.Values)
            .Where(old => old.Name == stream.Name || old.Definition.Target == stream.Definition.Target);
        stream.Begin(Task.WhenAll(before.Select(old => old.Stopped)));
        _current[stream.Name] = stream;

        // Whoever happened to look at the streams just now is not the one who runs it.
        using var system = gate.EnterAsSystem();
        _unfinished[stream] = Task.Run(async () =>
        {
            if (await stream.Stopped is { } error)
                await FailAsync(stream, error);
            lock (_gate)
                _unfinished.Remove(stream);
        });
    }

    private void Retire(ActiveStream stream)
    {
        _current.Remove(stream.Name);
        stream.Retire();
    }

    private async Task FailAsync(ActiveStream stream, Exception error)
    {
        if (error is not (StudioException or IOException))
            LogFault(logger, stream.Name, error);
        var message = ActiveRun.Explain(error);
        var failed = stream.Order with
        {
            State = StreamState.Failed,
            Since = DateTimeOffset.UtcNow,
            Error = message,
            ErrorFile = Blame.File(error),
            ErrorRow = Blame.Row(error),
        };
        try
        {
            // Not if the user has moved on meanwhile, or another server has recorded the failure and calls the webhook.
            var stored = book.ChangeStream(stream.Name, now =>
                stream.Order.State == StreamState.Running && now.Stream == stream.Order && stream.HasDefinition(now.Load.Load)
                    ? failed : now.Stream);
            if (stored.Stream == failed && stored.Load.Webhook is not null)
            {
                var link = options.LinkTo(MonitorPaths.OfStream(stream.Name));
                var outcome = await FailureWebhook.CallAsync(
                    () => stored.RevealWebhook(options.Home), stored.Load, failed.Id, message, link);
                book.ChangeStream(stream.Name, now => now.Stream == failed ? failed with { WebhookOutcome = outcome } : now.Stream);
            }
        }
        catch (StudioException fault)
        {
            LogUnsaved(logger, stream.Name, fault.Message);
            stream.Change(status => status with { State = StreamState.Failed, Error = message });
        }
    }
}
