using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Lets the rows pass, since they are in their windows by now, and writes the windows that it is given.</summary>
internal sealed class WindowWrite(ITargetWrite table, Schema rows, WindowLayout layout) : ITargetWrite
{
    private ISliceOutput? _output;

    public WindowLayout Layout => layout;

    public Schema RowSchema => rows;

    public bool IsSequential => true;

    public IReadOnlyList<string> Partitions => [];

    public bool MayHaveCommitted => table.MayHaveCommitted;

    // Beginning marks the run in the table's folder, which must come before any file of rejected or late rows.
    private ISliceOutput Output => _output ??= table.BeginSlice();

    public ISliceOutput BeginSlice()
    {
        _ = Output;
        return new Passing();
    }

    public void WriteWindows(IEnumerable<ColumnBatch> windows)
    {
        foreach (var batch in windows)
            Output.Write(batch);
        Output.Finish();
        Output.Accept();
    }

    public LoadResult Commit(LoadResult counts, Action<LoadPhase> enter, CancellationToken cancellation) =>
        table.Commit(counts, enter, cancellation);

    public void Dispose()
    {
        _output?.Dispose();
        table.Dispose();
    }

    private sealed class Passing : ISliceOutput
    {
        public void Write(ColumnBatch batch)
        {
        }

        public void Finish()
        {
        }

        public void Accept()
        {
        }

        public void Dispose()
        {
        }
    }
}
