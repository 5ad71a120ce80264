using IngestStudio.Databases;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>One run of a load: source, steps and target put together, and read in slices into one all-or-nothing write.</summary>
public sealed class LoadJob(LoadDefinition definition, ILakeResolver resolver)
{
    // Only an append or a merge can be incremental, so that is what the default mode means there.
    private readonly LoadDefinition _definition = definition is { IsIncremental: true, Mode: WriteMode.Error }
        ? definition with { Mode = WriteMode.Append }
        : definition;
    private readonly ScanMeter _meter = new();
    private volatile LoadPhase _phase;
    private long _bytesTotal;

    /// <summary>Names the run's files, and is recorded in the commit.</summary>
    public Guid RunId { get; init; } = Guid.CreateVersion7();

    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>Safe to poll from any thread.</summary>
    public LoadProgress Progress => new(
        _meter.IsSettling ? LoadPhase.CheckingTypes : _phase,
        Math.Clamp(_meter.Bytes, 0, _bytesTotal), _bytesTotal, _meter.Rows, _meter.Rejected);

    internal long? SliceBytes { get; init; }

    internal long MergeMemoryBytes { get; init; } = 128 << 20;

    /// <summary>For a run whose process died: its result if it committed, else null. What it left behind is removed.</summary>
    public static LoadResult? FindOutcome(LoadDefinition definition, ILakeResolver resolver, Guid runId)
    {
        // A database keeps no record of runs.
        if (DatabaseAddress.Is(definition.Target))
            return null;
        var target = new DeltaTarget(definition.Target, resolver.Resolve(definition.Target), null);
        RunMarker.CleanUpAfterDeadRuns(target.Location);
        if (TableHistory.FindRun(target.Location, runId) is not { } commit)
            return null;
        var (rejects, address) = target.RejectsOf(runId);
        return new LoadResult(Metric(DeltaWrite.SourceRows), commit.RowsRejected ?? 0, Metric(DeltaWrite.FilteredRows), commit.Version)
        {
            RowsInserted = commit.RowsInserted,
            RowsUpdated = commit.RowsUpdated,
            Rejects = rejects.Find() is null ? null : address,
        };

        long Metric(string name) => long.TryParse(commit.Metrics.GetValueOrDefault(name), out var value) ? value : 0;
    }

    /// <summary>Opens source and target and writes nothing. With no new files, it shows what the old ones would give.</summary>
    /// <exception cref="StudioException">The run would be refused.</exception>
    public LoadPlan Plan(CancellationToken cancellation = default)
    {
        var (target, watermark) = OpenTarget(cancellation);
        var opened = LoadSource.Open(_definition, resolver, target, watermark?.InSource(_definition), cancellation);
        var source = opened.Dataset
            ?? LoadSource.Open(_definition with { NewFilesOnly = false }, resolver, target, null, cancellation).Dataset!;
        var fit = TableFit.Of(source, target, _definition, new RunInfo(RunId, User));
        using var unused = fit.Write;
        string[] warnings =
        [
            .. opened.Dataset is null ? ["Every file has been loaded already, so a run adds nothing now."] : Array.Empty<string>(),
            .. opened.Warnings, .. fit.Warnings, .. PartitionAdvice.FromFirstRows(fit.Rows, fit.Write.Partitions, cancellation),
        ];
        return new LoadPlan(source, fit.TableSchema, target.Schema is not null, warnings)
        {
            Output = watermark?.Apply(fit.Rows) ?? fit.Rows,
            StepSchemas = fit.StepSchemas,
        };
    }

    /// <summary>Blocks until the rows are committed. If it throws, the table is unchanged.</summary>
    /// <exception cref="StudioException">The message names the file and the cause.</exception>
    public LoadResult Run(CancellationToken cancellation = default) => Execute(isDryRun: false, cancellation);

    /// <summary>
    /// Reads and checks every row as <see cref="Run"/> does, and writes nothing. The result's version is the table's present one.
    /// </summary>
    /// <exception cref="StudioException">The run would fail.</exception>
    public LoadResult DryRun(CancellationToken cancellation = default) => Execute(isDryRun: true, cancellation);

    private (ILoadTarget Target, Watermark? Watermark) OpenTarget(CancellationToken cancellation)
    {
        _definition.Validate();
        var source = DatabaseAddress.Is(_definition.Source) ? null : resolver.Resolve(_definition.Source);
        ILoadTarget target = DatabaseAddress.Is(_definition.Target)
            ? new DatabaseTarget(_definition.Target, resolver, cancellation)
            : DeltaTarget.Open(_definition.Target, resolver.Resolve(_definition.Target), source, cancellation);
        if (target.Schema is not null && _definition.Mode == WriteMode.Error)
        {
            throw new LoadException(
                $"{target.Name}: the table already exists. Choose the mode append, overwrite or merge, or another target.");
        }

        return (target, Watermark.Of(_definition, target, cancellation));
    }

    private LoadResult Execute(bool isDryRun, CancellationToken cancellation)
    {
        var (target, watermark) = OpenTarget(cancellation);
        if (target.Schema is not null && _definition.Mode == WriteMode.Ignore)
            return new LoadResult(0, 0, 0, target.Version) { WasIgnored = true };
        var source = LoadSource.Open(_definition, resolver, target, watermark?.InSource(_definition), cancellation);
        if (source.Dataset is not { } dataset)
            return new LoadResult(0, 0, 0, target.Version) { HadNothingNew = true, Warnings = source.Warnings };

        _bytesTotal = dataset.Bytes;
        var run = new RunInfo(RunId, User) { Done = source.Files, MergeMemoryBytes = MergeMemoryBytes };
        var scan = new ScanOptions { Meter = _meter, Cancellation = cancellation, SliceBytes = SliceBytes };
        try
        {
            var result = DatasetScan.Settling(dataset, scan, rows =>
            {
                var fit = TableFit.Of(rows, target, _definition, run);
                using var write = fit.Write;
                var attempt = new LoadAttempt(
                    _definition, target, fit with { Rows = watermark?.Apply(fit.Rows) ?? fit.Rows }, run, phase => _phase = phase);
                return isDryRun ? attempt.Check(scan) : attempt.Run(scan);
            });
            return result with { Warnings = [.. source.Warnings, .. result.Warnings] };
        }
        catch (IOException error)
        {
            throw new LoadException(
                $"{target.Name}: the load could not be finished, and the table is unchanged. {error.Message}", isPassing: true);
        }
    }
}
