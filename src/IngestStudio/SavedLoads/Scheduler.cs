using System.Collections.Concurrent;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Runs;

namespace IngestStudio.SavedLoads;

/// <summary>
/// Starts saved loads that are due, or whose forerunner has succeeded. One that is still running is started when it ends.
/// </summary>
internal sealed partial class Scheduler : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan MissedAfter = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<string> _succeeded = new();
    private readonly Dictionary<string, RunTrigger> _waiting = [];
    private readonly SemaphoreSlim _bell = new(0);
    private readonly SemaphoreSlim _looking = new(1);
    private readonly SavedLoadBook _book;
    private readonly RunService _runs;
    private readonly Gate _gate;
    private readonly TimeProvider _clock;
    private readonly IHostApplicationLifetime _lifetime;
    private readonly ILogger _logger;

    public Scheduler(
        SavedLoadBook book, RunService runs, RunFeed feed, StudioOptions options, IHostApplicationLifetime lifetime,
        Gate gate, ILogger<Scheduler> logger)
    {
        (_book, _runs, _gate, _clock, _lifetime, _logger) = (book, runs, gate, options.Clock, lifetime, logger);
        feed.Ended += OnEnded;
    }

    // Not before the server listens: a start that fails must not use up a due run.
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _lifetime.ApplicationStarted.Register(() => base.StartAsync(CancellationToken.None));
        return Task.CompletedTask;
    }

    public async Task StartDueAsync()
    {
        await _looking.WaitAsync();
        try
        {
            NoteDue();
            foreach (var (name, trigger) in _waiting.ToList())
            {
                if (await SettleAsync(name, trigger))
                    _waiting.Remove(name);
            }
        }
        finally
        {
            _looking.Release();
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _bell.Dispose();
        _looking.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await StartDueAsync();
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnread(_logger, error.Message);
            }

            await _bell.WaitAsync(LookEvery, stoppingToken);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The saved loads could not be read; trying again shortly. {Cause}")]
    private static partial void LogUnread(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "The saved load {Name} could not be started. {Cause}")]
    private static partial void LogUnstarted(ILogger logger, string name, string cause);

    private void OnEnded(LoadRun run)
    {
        if (run.SavedLoad is not { } name || _lifetime.ApplicationStopping.IsCancellationRequested)
            return;
        if (run.State == RunState.Succeeded)
            _succeeded.Enqueue(name);
        _bell.Release();
    }

    private void NoteDue()
    {
        var (loads, now) = (_book.List(), _clock.GetUtcNow());
        while (_succeeded.TryDequeue(out var name))
        {
            foreach (var follower in loads.Where(stored => name.Equals(stored.Load.After, StringComparison.OrdinalIgnoreCase)))
                _waiting.TryAdd(follower.Load.Name, RunTrigger.AfterLoad);
        }

        foreach (var due in loads.Where(stored => stored.DueAt <= now))
        {
            try
            {
                if (_book.ClaimDueRun(due))
                    _waiting.TryAdd(due.Load.Name, now - due.DueAt > MissedAfter ? RunTrigger.MissedSchedule : RunTrigger.Schedule);
            }
            catch (StudioException error)
            {
                LogUnstarted(_logger, due.Load.Name, error.Message);
            }
        }
    }

    /// <summary>False if the load has to wait.</summary>
    private async Task<bool> SettleAsync(string name, RunTrigger trigger)
    {
        try
        {
            using var system = _gate.EnterAsSystem();
            await _runs.StartSavedAsync(name, trigger);
        }
        catch (RunException error) when (error.Fault is RunFault.Conflict or RunFault.Unavailable)
        {
            return false;
        }
        catch (StudioException error)
        {
            LogUnstarted(_logger, name, error.Message);
        }

        return true;
    }
}
