using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Sharing;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>
/// Reads a fitted source to its end, and commits. A run makes a second attempt if the first meets a value that outgrows its types.
/// </summary>
internal sealed class LoadAttempt(LoadDefinition definition, ILoadTarget target, TableFit fit, RunInfo run, Action<LoadPhase> enter)
{
    /// <summary>Asked once all rows are read: how many malformed rows were left out before they reached the load, as by a query.</summary>
    public Func<long> CountLeftOut { get; init; } = () => 0;

    /// <summary>Null if all slices are read here.</summary>
    public SharedSlices? Sharing { get; init; }

    public LoadResult Run(ScanOptions scan)
    {
        var (file, address) = target.RejectsOf(run.Id);
        using var quarantine = definition.KeepsRejects ? new QuarantineWriter(file) : null;
        var pass = new LoadPass(definition, fit.Write.BeginSlice, quarantine);
        var counts = Read(fit.Rows, pass, Sharing?.Spread(scan, fit, pass) ?? scan with { IsSequential = fit.Write.IsSequential });

        // Before the commit, so that no version of the table lacks its rejected rows.
        counts = counts with { Rejects = quarantine?.Publish() == true ? address : null };
        if (counts.HadNothingNew)
            return counts;
        try
        {
            return fit.Write.Commit(counts, enter, scan.Cancellation);
        }
        finally
        {
            // Another attempt of this run may have committed, and then the file is its.
            if (!fit.Write.MayHaveCommitted && counts.Rejects is not null && !HasCommittedElsewhere())
                quarantine?.Withdraw();
        }
    }

    public LoadResult Check(ScanOptions scan)
    {
        var key = definition.Key.Select(name => DeltaSchema.IndexOf(fit.Rows.Schema, name)).ToArray();
        var rows = definition.Mode == WriteMode.Merge ? new Deduplicated(fit.Rows, key, "", RefuseDuplicate) : fit.Rows;
        return Read(rows, new LoadPass(definition, null, null), scan);

        void RefuseDuplicate(ColumnBatch batch, int row) => throw new LoadException(
            $"{fit.Rows.Name}: a merge needs each key once, but "
                + $"{string.Join(", ", key.Select(i => $"{batch.Schema[i].Name} = {batch.GetText(row, i) ?? "null"}"))} comes again.");
    }

    private bool HasCommittedElsewhere() =>
        target is DeltaTarget table && TableHistory.FindRun(table.Location, run.Id, table.Version) is not null;

    private LoadResult Read(Dataset rows, LoadPass pass, ScanOptions scan)
    {
        enter(LoadPhase.Reading);
        DatasetScan.Pass(rows, pass, scan).CheckBadRows(isFinal: true, run.MayRejectAll);
        var counts = pass.Result;
        return counts with
        {
            Version = target.Version,
            HadNothingNew = counts.RowsLoaded == 0 && definition.Watermark is not null && target.Schema is not null && run.Pages is [],
            RowsRejected = counts.RowsRejected + CountLeftOut(),
            Warnings = [.. fit.Warnings, .. counts.Warnings, .. Sharing?.Warnings ?? []],
        };
    }
}
