using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>Takes an opened source into a table in one commit: a whole load, or one batch of a stream.</summary>
internal sealed record LoadWork(LoadDefinition Definition, ILoadTarget Target, LoadMeter Meter, CancellationToken Cancellation)
{
    public Watermark? Watermark { get; init; }

    public long? SliceBytes { get; init; }

    public bool IsDryRun { get; init; }

    /// <param name="describe">Is given the source with the types that an attempt reads it in.</param>
    public LoadResult Run(Dataset source, Func<Dataset, RunInfo> describe)
    {
        Meter.Begin(source.Bytes);
        var scan = new ScanOptions { Meter = Meter.Scan, Cancellation = Cancellation, SliceBytes = SliceBytes };
        try
        {
            return DatasetScan.Settling(source, scan, rows =>
            {
                var run = describe(rows);
                var fit = TableFit.Of(rows, Target, Definition, run);
                using var write = fit.Write;
                var attempt = new LoadAttempt(Definition, Target, fit with { Rows = Watermark?.Apply(fit.Rows) ?? fit.Rows }, run, Meter.Enter);
                return IsDryRun ? attempt.Check(scan) : attempt.Run(scan);
            });
        }
        catch (IOException error)
        {
            throw new LoadException(
                $"{Target.Name}: the load could not be finished, and the table is unchanged. {error.Message}", isPassing: true);
        }
    }
}
