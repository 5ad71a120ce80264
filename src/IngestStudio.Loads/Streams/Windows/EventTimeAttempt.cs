using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Adds event time to one attempt at a batch: it is the last step of the rows, and the write of <see cref="Fit"/>.</summary>
internal sealed class EventTimeAttempt : ITargetWrite
{
    private readonly ITargetWrite _write;
    private readonly LateRows _late;
    private readonly TimedRows _rows;

    /// <param name="fit">To <see cref="EventTimeState.Rows"/> of the table.</param>
    /// <exception cref="LoadException">A column is missing, or of the wrong type.</exception>
    public EventTimeAttempt(EventTimeState state, TableFit fit, DeltaTarget table, LoadDefinition definition, RunInfo run)
    {
        var layout = (fit.Write as WindowWrite)?.Layout;
        (_write, _late, Next) = (fit.Write, new LateRows(table.Location, run.Id), state);
        _rows = new TimedRows(
            fit.Rows, definition.Steps.Count, () => new EventTimePass(state, fit.Rows.Schema, layout, _late, run.Started));
        Fit = fit with { Rows = _rows, Write = this, TableSchema = layout?.Schema ?? fit.TableSchema };
    }

    public TableFit Fit { get; }

    /// <summary>The state after the batch, from the moment that the table's own commit begins.</summary>
    public EventTimeState Next { get; private set; }

    public long RowsLate => _late.Count;

    /// <summary>With the rows that have been read in them. Null if the stream has no windows.</summary>
    public OpenWindows? Windows => _rows.Pass.Windows;

    public Schema RowSchema => _write.RowSchema;

    public bool IsSequential => true;

    public IReadOnlyList<string> Partitions => _write.Partitions;

    public bool MayHaveCommitted => _write.MayHaveCommitted;

    public ISliceOutput BeginSlice() => _write.BeginSlice();

    public LoadResult Commit(LoadResult counts, Action<LoadPhase> enter, CancellationToken cancellation)
    {
        Next = _rows.Pass.NextState();
        (_write as WindowWrite)?.WriteWindows(Windows!.Emit(Next.Mark));
        _late.File.Publish();
        try
        {
            return _write.Commit(counts, enter, cancellation);
        }
        finally
        {
            if (!MayHaveCommitted)
                _late.File.Withdraw();
        }
    }

    public void Dispose()
    {
        _late.Dispose();
        _write.Dispose();
    }

    /// <summary>Which row is first, and which line it is on, needs an order, so the files are read one after another.</summary>
    private sealed class TimedRows(Dataset source, int stage, Func<EventTimePass> begin) : WrappedDataset(source, source.Schema)
    {
        private Slice? _first;

        public EventTimePass Pass { get; private set; } = begin();

        internal override bool IsSequential => true;

        internal override SliceReader Read(Slice slice, ReadContext context)
        {
            // A preview reads the rows again and again.
            var pass = Pass = slice == _first ? begin() : Pass;
            _first ??= slice;
            return new StepDataset(Source, Schema, scope => new BatchStep(batch => pass.Apply(scope, batch, stage))).Read(slice, context);
        }
    }
}
