using IngestStudio.Databases;
using IngestStudio.Delta;
using IngestStudio.Lake;
using IngestStudio.Loads.Sharing;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>One run of a load: source, steps and target put together, and read in slices into one all-or-nothing write.</summary>
internal sealed class LoadJob(LoadDefinition definition, ILakeResolver resolver)
{
    private readonly LoadDefinition _definition = definition.Effective;
    private readonly LoadMeter _meter = new();

    /// <summary>Names the run's files, and is recorded in the commit.</summary>
    public Guid RunId { get; init; } = Guid.CreateVersion7();

    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>Safe to poll from any thread.</summary>
    public LoadProgress Progress => _meter.Now;

    internal PhaseSwitch Phases => _meter.Phases;

    /// <summary>Other processes that can read its slices.</summary>
    internal ISliceCrew? Crew { get; init; }

    /// <summary>
    /// An earlier attempt had the same <see cref="RunId"/>. If that has committed, or yet does, this one commits nothing.
    /// </summary>
    internal bool IsRepeat { get; init; }

    internal long? SliceBytes { get; init; }

    /// <summary>For a server, whose pages should stay quick beside it.</summary>
    internal bool GivesWay { get; init; }

    internal long MergeMemoryBytes { get; init; } = RunInfo.UsualMergeMemoryBytes;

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
        var target = OpenTarget(cancellation);
        RefuseExisting(target);
        var watermark = Watermark.Of(_definition, target, cancellation);
        var opened = LoadSource.Open(_definition, resolver, target, watermark?.InSource(_definition), cancellation);
        var source = opened.Dataset;
        var work = new LoadWork(opened.Definition, target, _meter, cancellation) { Watermark = watermark, EventTime = opened.EventTime };
        var fit = work.Fit(source, new RunInfo(RunId, User));
        using var unused = fit.Write;
        string[] warnings =
        [
            .. opened.IsNothingNew ? ["Every file has been loaded already, so a run adds nothing now."] : Array.Empty<string>(),
            .. opened.Warnings, .. fit.Warnings, .. PartitionAdvice.FromFirstRows(fit.Rows, fit.Write.Partitions, cancellation),
        ];
        var plan = new LoadPlan(source, fit.TableSchema, target.Schema is not null, warnings)
        {
            Output = fit.Rows,
            StepSchemas = fit.StepSchemas,
        };
        return WindowPreview.Show(plan, fit, cancellation);
    }

    /// <summary>
    /// Blocks until the rows are committed. If it throws, the table is unchanged, except that a load of new files or of a topic keeps
    /// the batches that it had committed.
    /// </summary>
    /// <exception cref="StudioException">The message names the file and the cause.</exception>
    public LoadResult Run(CancellationToken cancellation = default) => Run(null, cancellation);

    /// <summary>
    /// Reads and checks every row as a run does, and writes nothing. The result's version is the table's present one.
    /// </summary>
    /// <exception cref="StudioException">The run would fail.</exception>
    public LoadResult DryRun(CancellationToken cancellation = default) => Execute(isDryRun: true, cancellation);

    internal LoadResult Run(IStreamObserver? observer, CancellationToken cancellation) => _definition.IsStream
        ? new StreamJob(_definition, resolver) { RunId = RunId, User = User, Meter = _meter, Observer = observer }.Run(cancellation)
        : Execute(isDryRun: false, cancellation);

    private IMarkedTarget OpenTarget(CancellationToken cancellation)
    {
        _definition.Validate();
        var source = DatabaseAddress.Is(_definition.Source) || _definition.ReadsTopic ? null : resolver.Resolve(_definition.Source);
        return IMarkedTarget.Open(_definition.Target, source, resolver, cancellation);
    }

    private void RefuseExisting(IMarkedTarget target)
    {
        if (target.Schema is not null && _definition.Mode == WriteMode.Error)
        {
            throw new LoadException(
                $"{target.Name}: the table already exists. Choose the mode append, overwrite or merge, or another target.");
        }
    }

    private LoadResult Execute(bool isDryRun, CancellationToken cancellation)
    {
        var target = OpenTarget(cancellation);

        // Asked after the table was read: a later commit of the same run conflicts with this one.
        if (IsRepeat && FindOutcome(_definition, resolver, RunId) is { } earlier)
            return earlier;
        RefuseExisting(target);
        var watermark = Watermark.Of(_definition, target, cancellation);
        if (target.Schema is not null && _definition.Mode == WriteMode.Ignore)
            return new LoadResult(0, 0, 0, target.Version) { WasIgnored = true };
        var run = new RunInfo(RunId, User) { MergeMemoryBytes = MergeMemoryBytes, IsRepeat = IsRepeat };
        var sharing = isDryRun ? null : SharedSlices.Offer(Crew, _definition, resolver, target, run, cancellation);
        var source = LoadSource.Open(sharing?.Definition ?? _definition, resolver, target, watermark?.InSource(_definition), cancellation);
        if (source.IsNothingNew)
            return new LoadResult(0, 0, 0, target.Version) { HadNothingNew = true, Warnings = source.Warnings };

        var work = new LoadWork(source.Definition, target, _meter, cancellation)
        {
            Watermark = watermark,
            EventTime = source.EventTime,
            SliceBytes = SliceBytes,
            GivesWay = GivesWay,
            IsDryRun = isDryRun,
            Sharing = sharing,
        };
        var result = work.Run(source.Dataset, _ => run);
        return result with { Warnings = [.. source.Warnings, .. result.Warnings] };
    }
}
