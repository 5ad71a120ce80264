using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>One run of a load: slices write Parquet files in parallel, and one Delta commit makes them all visible.</summary>
public sealed class LoadJob(LoadDefinition definition, ILakeResolver resolver)
{
    private readonly ScanMeter _meter = new();
    private volatile LoadPhase _phase;
    private long _bytesTotal;

    /// <summary>Names the file of quarantined rows, and is recorded in the commit.</summary>
    public Guid RunId { get; init; } = Guid.CreateVersion7();

    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>Safe to poll from any thread.</summary>
    public LoadProgress Progress => new(
        _meter.IsSettling ? LoadPhase.CheckingTypes : _phase, Math.Clamp(_meter.Bytes, 0, _bytesTotal), _bytesTotal, _meter.Rows,
            _meter.Rejected);

    internal long? SliceBytes { get; init; }

    internal long MergeMemoryBytes { get; init; } = 128 << 20;

    /// <summary>Opens source and target and writes nothing.</summary>
    /// <exception cref="StudioException">The run would be refused.</exception>
    public LoadPlan Plan(CancellationToken cancellation = default)
    {
        var (target, source) = Open(cancellation);
        var fit =
            TableFit.Of(source ?? LakeData.Open(resolver.Resolve(definition.Source), definition.Read, cancellation), target, definition);
        return new LoadPlan(fit.Source, fit.Transaction.Schema, target.Basis is not null, [.. fit.Warnings]);
    }

    /// <summary>Blocks until the rows are committed. If it throws, the table is unchanged.</summary>
    /// <exception cref="StudioException">The message names the file and the cause.</exception>
    public LoadResult Run(CancellationToken cancellation = default)
    {
        var (target, source) = Open(cancellation);
        if (source is null)
            return new LoadResult(0, 0, 0, target.Basis!.Version) { WasIgnored = true };

        try
        {
            var fit = TableFit.Of(source, target, definition);
            (_bytesTotal, _phase) = (source.Bytes, LoadPhase.Reading);
            var scan = new ScanOptions { Meter = _meter, Cancellation = cancellation, SliceBytes = SliceBytes };
            using var pass = DatasetScan.Run(fit.Source, Begin, scan).Consumer;
            return Commit(pass, target, cancellation);

            LoadPass Begin(Dataset dataset) =>
                new(dataset == fit.Source ? fit : TableFit.Of(dataset, target, definition), target.Location, definition.OnBadRows, RunId);
        }
        catch
        {
            target.RemoveIfEmpty();
            throw;
        }
    }

    /// <summary>The source is null when there is nothing to do.</summary>
    private (LoadTarget Target, Dataset? Source) Open(CancellationToken cancellation)
    {
        if (definition.FormatVersion > LoadDefinition.CurrentFormatVersion)
            throw new LoadException("This load was defined by a newer version of IngestStudio.");
        var source = resolver.Resolve(definition.Source);
        var target = LoadTarget.Open(resolver.Resolve(definition.Target), source, cancellation);
        if (target.Basis is not null && definition.Mode == WriteMode.Error)
        {
            throw new LoadException(
                $"{target.Location}: the table already exists. Choose the mode append, overwrite or merge, or another target.");
        }

        var isIgnored = target.Basis is not null && definition.Mode == WriteMode.Ignore;
        return (target, isIgnored ? null : LakeData.Open(source, definition.Read, cancellation));
    }

    private MergeResult? Merge(LoadPass pass, CancellationToken cancellation)
    {
        if (pass.Fit.Merge is not { } merge)
            return null;
        _phase = LoadPhase.Merging;
        var merged = merge.Run([.. pass.Files], MergeMemoryBytes, cancellation);
        pass.Replace(merged.Files);
        return merged;
    }

    private LoadResult Commit(LoadPass pass, LoadTarget target, CancellationToken cancellation)
    {
        // Surely the wrong file or the wrong options, and an overwrite would empty the table.
        if (pass is { RowsLoaded: 0, FirstRejected: { } first })
            throw new LoadException($"No row could be loaded; all {pass.RowsRejected:N0} are malformed. The first: {first}");

        var details = new CommitDetails(User: User)
        {
            RunId = RunId,
            Metrics = new Dictionary<string, long> { ["numRejectedRows"] = pass.RowsRejected },
        };
        var merged = Merge(pass, cancellation);
        _phase = LoadPhase.Committing;
        var (hasRejects, transaction) = (pass.PublishRejects(), pass.Fit.Transaction);
        var outcome = merged is null
            ? transaction.Commit(pass.Files, details, cancellation)
            : transaction.Commit(pass.Files, merged.Replacement, merged.Describe(details), cancellation);
        switch (outcome)
        {
            case CommitOutcome.Committed(var version):
                pass.Keep();
                return new LoadResult(pass.RowsLoaded, pass.RowsRejected, 0, version)
                {
                    RowsInserted = merged?.Inserted,
                    RowsUpdated = merged?.Updated,
                    LinesSkipped = pass.LinesSkipped,
                    Rejects = hasRejects ? $"{definition.Target.TrimEnd('/')}/{Quarantine.PathOf(RunId)}" : null,
                    Warnings = [.. pass.Fit.Warnings, .. pass.Warnings],
                };
            case CommitOutcome.Conflicted(var version, _) when definition.Mode == WriteMode.Ignore:
                return new LoadResult(0, 0, 0, version) { WasIgnored = true };
            case CommitOutcome.Conflicted(_, var reason):
                throw new LoadException(reason);
            case CommitOutcome.Unknown(_, var reason):
                pass.Keep();
                throw new LoadException(reason);
            default:
                throw new InvalidOperationException($"The commit to {target.Location} has no outcome.");
        }
    }
}
