using IngestStudio.Runs;

namespace IngestStudio.Operations;

/// <summary>Logs and counts what happens to runs.</summary>
internal static partial class RunEvents
{
    public static void Started(ILogger logger, LoadRun run)
    {
        var (source, target) = (LogFormat.WithoutSecrets(run.Definition.Source), LogFormat.WithoutSecrets(run.Definition.Target));
        LogStarted(logger, run.Id, source, target, run.SavedLoad, run.Trigger, run.User, run.Retries.Count + 1);
    }

    public static void Ended(ILogger logger, LoadRun run)
    {
        var state = Telemetry.Word(run.State);
        var seconds = (run.FinishedAt - run.StartedAt)?.TotalSeconds;
        Telemetry.Runs.Add(1, new("state", state), new("trigger", Telemetry.Word(run.Trigger)));
        Telemetry.Bytes.Add(run.Progress.BytesRead);
        if (seconds is { } duration)
            Telemetry.RunDuration.Record(duration, new KeyValuePair<string, object?>("state", state));
        if (run.Result is { } result)
            Telemetry.CountRows(result, new("saved_load", run.SavedLoad));
        var error = run.Error is null ? null : LogFormat.WithoutSecrets(run.Error);
        LogEnded(logger, run.Id, state, seconds, run.Result?.RowsLoaded ?? 0, run.Result?.RowsRejected ?? 0, error);
    }

    [LoggerMessage(
        101, LogLevel.Information, "Run {RunId} started: {Source} to {Target} ({SavedLoad}, {Trigger}, {User}, attempt {Attempt}).")]
    private static partial void LogStarted(
        ILogger logger, Guid runId, string source, string target, string? savedLoad, RunTrigger trigger, string user, int attempt);

    [LoggerMessage(
        102, LogLevel.Information, "Run {RunId} {State} after {Seconds} s: {RowsLoaded} loaded, {RowsRejected} rejected. Error: {Error}")]
    private static partial void LogEnded(
        ILogger logger, Guid runId, string state, double? seconds, long rowsLoaded, long rowsRejected, string? error);
}
