using System.Diagnostics;
using IngestStudio.Loads;
using IngestStudio.Runs;

namespace IngestStudio.Operations;

/// <summary>A run's trace: one span for the whole, and below it one for each wait in the queue and each phase.</summary>
internal sealed class RunTrace
{
    private readonly Lock _gate = new();
    private Activity? _whole;
    private Activity? _part;

    public void Begin(LoadRun run) => _whole = Telemetry.StartTrace("run")
        ?.SetTag("run.id", run.Id.ToString())
        .SetTag("run.source", LogFormat.WithoutSecrets(run.Definition.Source))
        .SetTag("run.target", LogFormat.WithoutSecrets(run.Definition.Target))
        .SetTag("run.saved_load", run.SavedLoad)
        .SetTag("run.trigger", Telemetry.Word(run.Trigger));

    public void Queue() => Enter(() => RunState.Queued);

    /// <summary>The phase is read under the lock, so that a late poll cannot bring back one that is over.</summary>
    public void Follow(Func<LoadProgress> progress) => Enter(() => progress().Phase);

    public void End(LoadRun run)
    {
        _part?.Dispose();
        _whole?.SetTag("run.state", Telemetry.Word(run.State))
            .SetTag("run.rows_loaded", run.Result?.RowsLoaded)
            .SetTag("run.rows_rejected", run.Result?.RowsRejected)
            .SetTag("run.bytes", run.Progress.BytesRead)
            .SetStatus(run.Error is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, LogFormat.WithoutSecrets(run.Error ?? ""))
            .Dispose();
    }

    private void Enter(Func<Enum> part)
    {
        lock (_gate)
        {
            if (_whole is not null && Telemetry.Word(part()) is var name && name != _part?.OperationName)
            {
                _part?.Dispose();
                _part = Telemetry.StartPart(_whole, name);
            }
        }
    }
}
