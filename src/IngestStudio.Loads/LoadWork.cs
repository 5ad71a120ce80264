using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Sharing;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>Takes an opened source into a table in one commit: a whole load, or one batch of a stream.</summary>
internal sealed record LoadWork(LoadDefinition Definition, ILoadTarget Target, LoadMeter Meter, CancellationToken Cancellation)
{
    public Watermark? Watermark { get; init; }

    public long? SliceBytes { get; init; }

    public bool IsDryRun { get; init; }

    public bool GivesWay { get; init; }

    /// <summary>For the first attempt only: the types of a second come from a survey that other processes have not made.</summary>
    public SharedSlices? Sharing { get; init; }

    /// <summary>For a stream with event time: its state before these rows.</summary>
    public EventTimeState? EventTime { get; init; }

    /// <summary>Is told of each attempt with event time. The last one is the one that commits.</summary>
    public Action<EventTimeAttempt>? OnAttempt { get; init; }

    /// <summary>With event time, its write is an <see cref="EventTimeAttempt"/>.</summary>
    public TableFit Fit(Dataset rows, RunInfo run)
    {
        var fit = TableFit.Of(rows, EventTime?.Rows((DeltaTarget)Target) ?? Target, Definition, run);
        fit = fit with { Rows = Watermark?.Apply(fit.Rows) ?? fit.Rows };
        if (EventTime is null)
            return fit;
        var attempt = new EventTimeAttempt(EventTime, fit, (DeltaTarget)Target, Definition, run);
        OnAttempt?.Invoke(attempt);
        return attempt.Fit;
    }

    /// <param name="describe">Is given the source with the types that an attempt reads it in.</param>
    public LoadResult Run(Dataset source, Func<Dataset, RunInfo> describe)
    {
        Meter.Begin(source.Bytes);
        var scan = new ScanOptions { Meter = Meter.Scan, Cancellation = Cancellation, SliceBytes = SliceBytes, GivesWay = GivesWay };
        try
        {
            return DatasetScan.Settling(source, scan, rows =>
            {
                var run = describe(rows);
                var fit = Fit(rows, run);
                using var write = fit.Write;
                var attempt = new LoadAttempt(Definition, Target, fit, run, Meter.Enter) { Sharing = rows == source ? Sharing : null };
                return IsDryRun ? WindowPreview.Tell(attempt.Check(scan), fit) : attempt.Run(scan);
            });
        }
        catch (IOException error)
        {
            throw new LoadException(
                $"{Target.Name}: the load could not be finished, and the table is unchanged. {error.Message}", isPassing: true);
        }
    }
}
