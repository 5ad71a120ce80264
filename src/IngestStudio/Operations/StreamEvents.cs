using IngestStudio.Loads;
using IngestStudio.Loads.Streams;
using IngestStudio.Streams;

namespace IngestStudio.Operations;

/// <summary>Logs and counts what one stream does in this process.</summary>
internal sealed partial class StreamEvents(string name, ILogger logger) : IStreamObserver
{
    private string? _trouble;

    public void OnOrder(StreamOrder order)
    {
        var (state, error) = (Telemetry.Word(order.State), order.Error is null ? null : LogFormat.WithoutSecrets(order.Error));
        LogState(logger, name, state, error);
    }

    public void OnBatch(LoadResult batch)
    {
        KeyValuePair<string, object?> origin = new("saved_load", name);
        Telemetry.Batches.Add(1, origin);
        Telemetry.CountRows(batch, origin);
        LogBatch(logger, name, batch.Version, batch.RowsLoaded, batch.RowsRejected);
    }

    public void OnProgress(StreamProgress progress)
    {
        if (progress.Trouble is { } trouble && trouble != _trouble)
        {
            var cause = LogFormat.WithoutSecrets(trouble);
            LogTrouble(logger, name, cause);
        }

        _trouble = progress.Trouble;
    }

    [LoggerMessage(201, LogLevel.Information, "Stream {Stream} is {State}. Error: {Error}")]
    private static partial void LogState(ILogger logger, string stream, string state, string? error);

    [LoggerMessage(202, LogLevel.Information, "Stream {Stream} committed version {Version}: {RowsLoaded} loaded, {RowsRejected} rejected.")]
    private static partial void LogBatch(ILogger logger, string stream, long version, long rowsLoaded, long rowsRejected);

    [LoggerMessage(203, LogLevel.Information, "Stream {Stream} waits out a fault: {Error}")]
    private static partial void LogTrouble(ILogger logger, string stream, string error);
}
