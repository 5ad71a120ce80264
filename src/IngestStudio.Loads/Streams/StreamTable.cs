using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>A stream's table and checkpoint, which move together from batch to batch.</summary>
internal sealed class StreamTable
{
    private readonly LoadDefinition _definition;
    private readonly StreamFolder _folder;

    public StreamTable(LoadDefinition definition, IMarkedTarget target, StreamFolder folder)
    {
        // KnownColumns decides what is new, so the table takes whatever gets past it.
        _definition = definition with { MergeSchema = definition.MergeSchema || definition.NewColumns != NewColumnPolicy.Fail };
        (_folder, Target, Page, Checkpoint) = (folder, target, target.MarkOf(folder.Pages.Mark), folder.ReadCheckpoint(target));
        EventTime = (definition.Streaming.EventTime, Checkpoint.HasEventTime) switch
        {
            ({ } options, true) => folder.ReadEventTime(options, target, Page!.Value),
            ({ } options, false) => new EventTimeState(options),
            (null, true) => throw EventTimeState.Changed(),
            _ => null,
        };
    }

    public IMarkedTarget Target { get; private set; }

    /// <summary>The number of the checkpoint's page; null before the first batch.</summary>
    public long? Page { get; private set; }

    public Checkpoint Checkpoint { get; private set; }

    public EventTimeState? EventTime { get; private set; }

    /// <summary>The source's columns so far; null before the first batch.</summary>
    public Schema? Columns => Checkpoint.Schema is { } json ? SchemaJson.Parse(Target.Home, json) : null;

    public LoadDefinition Definition => _definition;

    /// <summary>Its columns are known before its first message, so that one may be a bad one.</summary>
    private bool IsDeclaredTopic => _definition is { ReadsTopic: true, Read.Schema: not null };

    /// <exception cref="LoadException">The table has been deleted, or someone else has moved the stream on.</exception>
    public void Refresh(CancellationToken cancellation)
    {
        Target = Target.Refresh(cancellation);
        if (Target.MarkOf(_folder.Pages.Mark) != Page)
            throw new LoadException($"{Target.Name}: the table no longer holds the stream's last batch.", isPassing: true);
    }

    /// <summary>The rows with the stream's columns. Null gives those columns alone.</summary>
    public KnownColumns Shape(Dataset? rows) =>
        KnownColumns.Of(rows ??= new NoRows(_definition.Source), Columns ?? ColumnsInTable(rows), _definition.NewColumns);

    /// <summary>Throws what a load of these rows would before it reads them. Null stands for the stream's own columns.</summary>
    public void Check(Dataset? rows) =>
        TableFit.Of(Shape(rows), EventTime?.Rows((DeltaTarget)Target) ?? Target, _definition, new RunInfo(Guid.Empty, null))
            .Write.Dispose();

    /// <summary>Commits a batch with its checkpoint. Null, with nothing done, if there are no columns to make a table of.</summary>
    /// <param name="next">Completes the checkpoint with what the source knows.</param>
    public LoadResult? Load(
        BatchInput input, RunInfo run, Func<Checkpoint, Checkpoint> next, LoadMeter meter, CancellationToken cancellation)
    {
        if (input.Rows.Schema.Count == 0 && Columns is null)
            return null;
        var (inputs, staged) = (input.Taken.Files.Count + input.Taken.Offsets.Sum(range => range.End - range.Start), default(StagedPage));
        var (columns, timed) = (Schema.Empty, default(EventTimeAttempt));
        var work = new LoadWork(_definition, Target, meter, cancellation)
        {
            Watermark = Watermark.Of(_definition, Target, cancellation),
            EventTime = EventTime,
            OnAttempt = attempt => timed = attempt,
        };
        var result = work.Run(Shape(input.Rows), rows =>
        {
            columns = ((KnownColumns)rows).Columns;
            return run with { Pages = [.. input.Pages, Stage], MayRejectAll = Columns is not null || IsDeclaredTopic };
        });
        result = Warned(result);
        (Page, Checkpoint, EventTime) = (staged!.Number, After(result), timed?.Next);
        return result;

        LoadResult Warned(LoadResult counts) => counts with
        {
            Warnings = [.. input.Warnings, .. NewColumnNotice(columns), .. counts.Warnings],
        };

        // The version is the likely one; the next checkpoint has the true one.
        StagedPage Stage(LoadResult counts)
        {
            var version = Target is DeltaTarget ? Target.Version + 1 : -1;
            staged = _folder.Pages.Stage(After(Warned(counts) with { Version = version }), Page);
            if (timed is not null)
                _folder.WriteEventTime(timed.Next, staged.Number);
            return staged;
        }

        Checkpoint After(LoadResult counts) => next(Checkpoint with
        {
            Schema = SchemaJson.Format(columns, null),
            HasEventTime = timed is not null,
            Progress = Checkpoint.Progress with { Watermark = timed?.Next.Watermark },
        }).With(
            new StreamBatch(
                Checkpoint.Progress.Batches + 1, run.Id, run.Started, (DateTimeOffset.UtcNow - run.Started).TotalSeconds,
                inputs, counts.Version)
            {
                RowsLoaded = counts.RowsLoaded,
                RowsRejected = counts.RowsRejected,
                RowsFiltered = counts.RowsFiltered,
                RowsLate = timed?.RowsLate ?? 0,
                Warnings = [.. counts.Warnings.Take(5)],
            });
    }

    private string[] NewColumnNotice(Schema after) => Columns is { } before && after.Count > before.Count
        ? [$"New in this batch: {SchemaDifference.List([.. after.Skip(before.Count)])}."]
        : [];

    /// <summary>A first batch into an existing table knows that table's columns, where no step comes between the two.</summary>
    private Schema? ColumnsInTable(Dataset rows)
    {
        if (Target.Schema is not { } table || _definition.Steps.Count > 0 || _definition.Streaming.EventTime?.Window is not null)
            return null;
        var matches = TypeUnion.Match(table, Target.Storable(rows.Schema));
        var shared = rows.Schema.Where((column, i) => matches[i] >= 0 && column.Name != RescuedData.Column).ToList();
        return shared.Count == rows.Schema.Count ? null : new Schema(shared);
    }

    private sealed class NoRows(string name) : Dataset
    {
        internal override string Name => name;

        internal override string Format => "json";

        internal override Schema Schema => Schema.Empty;

        internal override long Bytes => 0;

        internal override IEnumerable<Slice> Plan(long sliceBytes) => [];

        internal override SliceReader Read(Slice slice, ReadContext context) => throw new ArgumentOutOfRangeException(nameof(slice));
    }
}
