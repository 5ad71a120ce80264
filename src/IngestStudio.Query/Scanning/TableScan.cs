using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.Scanning;

/// <summary>One pass over a dataset, whose slices DuckDB's threads take in turn.</summary>
internal sealed class TableScan
{
    private const long SmallestSlice = 4 << 20;
    private const int SlicesPerCore = 4;

    // Small enough to stay in the processor's cache, and out of the heap for large objects.
    private const int BatchRows = 1 << 12;

    private readonly Func<Slice, ReadContext, SliceReader> _read;
    private readonly List<Slice> _slices;
    private readonly ReadContext _context;
    private int _taken;
    private int _ended;

    /// <param name="wanted">Positions in the dataset; negative where DuckDB only counts rows.</param>
    public TableScan(Source source, Dataset dataset, int[] wanted, CancellationToken cancellation)
    {
        Source = source;
        _context = new ReadContext(source.BeginPass().Add, cancellation) { BatchRows = BatchRows };
        var stored = new List<int>();
        for (var column = 0; column < dataset.Schema.Count; column++)
        {
            if (Array.IndexOf(wanted, column) >= 0)
                stored.Add(column);
        }

        var projected = dataset.Projecting(stored);
        (_read, Columns) = (projected ?? dataset.Read, projected is null ? wanted : Array.ConvertAll(wanted, stored.IndexOf));

        // Rows that DuckDB has seen cannot be taken back, so text is never cut at a guessed row boundary.
        var sliceBytes = Math.Max(SmallestSlice, dataset.Bytes / (SlicesPerCore * Environment.ProcessorCount));
        _slices = [.. dataset.Plan(source.IsStoredWithTypes ? sliceBytes : long.MaxValue)];
    }

    public Source Source { get; }

    /// <summary>For each column that DuckDB wants, its position in the batches.</summary>
    public int[] Columns { get; }

    public int SliceCount => _slices.Count;

    public CancellationToken Cancellation => _context.Cancellation;

    public SliceReader? NextSlice() =>
        Interlocked.Increment(ref _taken) is var count && count <= _slices.Count ? _read(_slices[count - 1], _context) : null;

    public void EndSlice()
    {
        if (Interlocked.Increment(ref _ended) == _slices.Count)
            Source.WasReadWhole = true;
    }
}
