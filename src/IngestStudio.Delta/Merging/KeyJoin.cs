using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Delta;

/// <summary>Holds a share of a merge's source by key, and applies it to the table's rows. A batch is valid until the next call.</summary>
internal sealed class KeyJoin(DeltaDataset table, int[] key)
{
    private const int MostExamples = 5;
    private const int BatchRows = 1 << 15;

    private readonly RowKey _key = new(key);
    private readonly Dictionary<string, int> _rowOfKey = new(StringComparer.Ordinal);
    private readonly ColumnBatch _source = new(table.Schema);
    private readonly ColumnBatch _output = new(table.Schema);
    private bool[] _isMatched = [];

    public long Inserted { get; private set; }

    public long Updated { get; private set; }

    /// <summary>Takes these source rows in place of those before.</summary>
    /// <exception cref="DeltaException">Two have the same key.</exception>
    public void Load(IEnumerable<ColumnBatch> batches)
    {
        _rowOfKey.Clear();
        _source.Truncate(0);
        var (lookup, repeated) = (_rowOfKey.GetAlternateLookup<ReadOnlySpan<char>>(), new HashSet<int>());
        foreach (var batch in batches.TakeWhile(_ => repeated.Count < MostExamples))
        {
            for (var row = 0; row < batch.RowCount; row++)
            {
                var value = _key.Of(batch.Vectors, row);
                if (lookup.TryAdd(value, _source.RowCount))
                    _source.AppendFrom(batch, row);
                else
                    repeated.Add(lookup[value]);
            }
        }

        if (repeated.Count > 0)
        {
            var examples = string.Join("; ", repeated.Order().Take(MostExamples).Select(Describe));
            throw new DeltaException(table.Snapshot.Location, "nothing was merged, because the source has several rows for one key, "
                + $"such as {examples}. Remove the duplicates, or add a column to the key.");
        }

        _isMatched = new bool[_source.RowCount];
    }

    /// <summary>The same rows, with the source's values where it has their key and the column.</summary>
    public ColumnBatch Update(ColumnBatch rows, bool[] isInSource)
    {
        var lookup = _rowOfKey.GetAlternateLookup<ReadOnlySpan<char>>();
        _output.Truncate(0);
        for (var row = 0; row < rows.RowCount; row++)
        {
            if (!lookup.TryGetValue(_key.Of(rows.Vectors, row), out var match))
            {
                _output.AppendFrom(rows, row);
                continue;
            }

            for (var i = 0; i < isInSource.Length; i++)
                _output.Vectors[i].AppendFrom((isInSource[i] ? _source : rows).Vectors[i], isInSource[i] ? match : row);
            _output.RowCount++;
            _isMatched[match] = true;
            Updated++;
        }

        return _output;
    }

    /// <summary>The source rows that have updated nothing.</summary>
    public IEnumerable<ColumnBatch> Unmatched()
    {
        foreach (var rows in Enumerable.Range(0, _source.RowCount).Where(row => !_isMatched[row]).Chunk(BatchRows))
        {
            Inserted += rows.Length;
            yield return VectorCopy.Pick(_output, _source, rows);
        }
    }

    private string Describe(int row) => string.Join(
        ", ", key.Select(i => $"{table.Schema[i].Name} = {(_source.GetText(row, i) is { } text ? CellText.Quote(text) : "null")}"));
}
