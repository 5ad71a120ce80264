using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>Slices write Parquet files in parallel, and one commit makes them all visible.</summary>
internal sealed class DeltaWrite : ITargetWrite
{
    public const string SourceRows = "numSourceRows";
    public const string FilteredRows = "numFilteredRows";

    private readonly DeltaTarget _target;
    private readonly LoadDefinition _definition;
    private readonly RunInfo _run;
    private readonly DeltaTransaction _transaction;
    private readonly TableMerge? _merge;
    private readonly RunMarker _marker;
    private readonly Lazy<bool> _begun;
    private readonly CommitPages _pages;
    private List<AddFile> _files = [];
    private CommitOutcome? _outcome;

    public DeltaWrite(DeltaTarget target, Schema schema, bool[] isInSource, LoadDefinition definition, RunInfo run)
    {
        (_target, _definition, _run, _marker) = (target, definition, run, new RunMarker(target.Location, run.Id));
        var mode = definition.Mode switch
        {
            _ when run.Statement?.Replaced is not null => CommitMode.Rewrite,
            WriteMode.Append => CommitMode.Append,
            WriteMode.Overwrite => CommitMode.Overwrite,
            WriteMode.Merge => CommitMode.Rewrite,
            _ => CommitMode.Create,
        };
        var keepsPartitions = definition.PartitionBy.Count == 0 && target.Basis is not null && !definition.ReplacesSchema;
        var partitions = keepsPartitions ? target.Basis!.PartitionColumns : definition.PartitionBy;
        _transaction = new DeltaTransaction(target.Location, target.Basis, mode, schema, partitions, run.Statement?.Properties);
        _merge = definition.Mode == WriteMode.Merge
            ? new TableMerge(_transaction.Read(), definition.Key, isInSource) { Run = run.Id }
            : null;
        (_begun, _pages) = (new Lazy<bool>(Begin), new CommitPages(run));
    }

    public Schema RowSchema => _merge?.StagingSchema ?? _transaction.Schema;

    public bool IsSequential => false;

    public IReadOnlyList<string> Partitions => _transaction.PartitionColumns;

    public bool MayHaveCommitted => _outcome is not (null or CommitOutcome.Conflicted);

    /// <summary>Set when another process may have left files of this run behind, so that they are looked for at the end.</summary>
    public bool HasStrays { get; set; }

    /// <summary>From now on the run has files in the table's folder.</summary>
    public void Start() => _ = _begun.Value;

    public ISliceOutput BeginSlice()
    {
        Start();
        return new SliceFiles(_target.Location, RowSchema, Partitions, _run.Id, Accept);
    }

    public void Accept(IReadOnlyList<AddFile> files) => _files.AddRange(files);

    public LoadResult Commit(LoadResult counts, Action<LoadPhase> enter, CancellationToken cancellation)
    {
        Start();
        var merged = Merge(enter, cancellation);
        enter(LoadPhase.Committing);
        var details = new CommitDetails(User: _run.User)
        {
            RunId = _run.Id,
            Metrics = new Dictionary<string, long>
            {
                ["numRejectedRows"] = counts.RowsRejected,
                [SourceRows] = counts.RowsLoaded,
                [FilteredRows] = counts.RowsFiltered,
            },

            // Two runs that read the same watermark would add the same rows; the marker makes the second one conflict.
            Markers =
            [
                .. _pages.Stage(counts).Select(page => new AppTransaction(page.Pages.Mark, page.Number)),
                .. _definition.Watermark is null ? [] : new AppTransaction[] { new("ingeststudio.watermark", _target.Version + 1) },
            ],
        };
        if (!_marker.IsOurs)
        {
            throw new LoadException(
                $"{_target.Name}: another load took this one for dead and removed its files, so nothing was committed.", isPassing: true);
        }

        details = _run.Statement?.Describe(details) ?? details;
        var outcome = _outcome = _run.Statement?.Replaced is { } replaced
            ? _transaction.Commit(_files, new Replacement(replaced), details, cancellation)
            : merged is null ? _transaction.Commit(_files, details, cancellation)
            : _transaction.Commit(_files, merged.Replacement, merged.Describe(details), cancellation);
        return outcome switch
        {
            CommitOutcome.Conflicted(var version, _) when _definition.Mode == WriteMode.Ignore => new LoadResult(0, 0, 0, version)
            {
                WasIgnored = true,
            },
            CommitOutcome.Conflicted(_, var reason) => throw new LoadException(reason, isPassing: _definition.Mode != WriteMode.Error),
            _ => counts with
            {
                Version = outcome.VersionOrThrow(),
                RowsInserted = merged?.Inserted,
                RowsUpdated = merged?.Updated,
                Warnings = [.. counts.Warnings, .. SmallFiles(counts)],
            },
        };
    }

    public void Dispose()
    {
        if (!_begun.IsValueCreated)
            return;
        try
        {
            DataFileWriter.Delete(_target.Location, MayHaveCommitted ? [] : _files);
            _pages.Settle(_outcome is CommitOutcome.Unknown ? null : MayHaveCommitted);

            // An earlier attempt that is alive after all could still commit its files, unless this one has.
            if (_run.IsRepeat ? _outcome is CommitOutcome.Committed : HasStrays && _outcome is not CommitOutcome.Unknown && _marker.IsOurs)
                _marker.RemoveOrphans();
            else if (_marker.IsOurs)
                _marker.Remove();

            // A failed first load leaves no folder behind.
            _target.Location.Store.DeleteEmptyFolders(!MayHaveCommitted && _target.Basis is null
                ? _target.Location.Path
                : _target.Location.Path.Combine(Ledger.Folder));
        }
        catch (LakeException)
        {
            // The marker stays, so a later load cleans up. What to report is the outcome of this one.
        }
    }

    private bool Begin()
    {
        RunMarker.CleanUpAfterDeadRuns(_target.Location);
        _marker.Place();
        return true;
    }

    private MergeResult? Merge(Action<LoadPhase> enter, CancellationToken cancellation)
    {
        if (_merge is null)
            return null;
        enter(LoadPhase.Merging);
        var merged = _merge.Apply([.. _files], _run.MergeMemoryBytes, cancellation);
        DataFileWriter.Delete(_target.Location, _files.Except(merged.Files));
        _files = [.. merged.Files];
        return merged;
    }

    private IEnumerable<string> SmallFiles(LoadResult counts) =>
        Partitions.Count > 0 && _files.DistinctBy(file => file.PartitionKey())
            .Count() is var partitions && PartitionAdvice.AreTooMany(partitions, counts.RowsLoaded)
            ? [PartitionAdvice.Warning(Partitions, $"{partitions:N0} partitions")]
            : [];
}
