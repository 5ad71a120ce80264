using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Reads a run of row groups, a few rows of every column at a time, so that it holds one page per column.</summary>
internal sealed class ParquetSliceReader : SliceReader
{
    private const int MaxStepRows = 2048;
    private const int FewColumns = 64;

    private readonly ParquetDataset _dataset;
    private readonly FileField _root;
    private readonly Slice _slice;
    private readonly ReadContext _context;
    private readonly ColumnBatch _batch;
    private readonly Stream _stream;
    private readonly long _totalRows;
    private readonly bool _hasFixedRows;
    private readonly HashSet<string> _reported = [];
    private ColumnReader[]? _columns;
    private string? _column;
    private int _group;
    private long _leftInGroup;
    private long _rowsRead;

    public ParquetSliceReader(ParquetDataset dataset, Slice slice, ReadContext context, Schema wanted, FileField root)
    {
        _root = root;
        (_dataset, _slice, _context, _batch, _group) = (dataset, slice, context, new ColumnBatch(wanted), (int)slice.Start - 1);
        _totalRows = dataset.Footer.RowGroups[(int)slice.Start..(int)slice.End].Sum(group => group.NumRows);
        _hasFixedRows = wanted.Count <= FewColumns && wanted.All(column => column.Type.Kind < TypeKind.Text);
        _stream = dataset.File.OpenRead();
    }

    public override long BytesRead => _totalRows == 0 ? 0 : (long)((double)_rowsRead / _totalRows * _slice.Bytes);

    public override ColumnBatch? Next() => Damage.Guard(_dataset.File, Place, Fill);

    public override void Dispose()
    {
        foreach (var leaf in _columns?.SelectMany(column => column.Leaves) ?? [])
            leaf.Dispose();
        _stream.Dispose();
    }

    private string Place() => _column is null ? "its schema" : $"row group {_group + 1}, column '{_column}'";

    private ColumnBatch? Fill()
    {
        _columns ??= [.. ColumnReader.Match(_root, _batch.Schema)
            .Zip(_batch.Schema, (field, column) => new ColumnReader(field, column, OpenLeaf))];
        _batch.Truncate(0);
        while (StepRows() is > 0 and var step && (_leftInGroup > 0 || NextGroup()))
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            var rows = (int)Math.Min(step, _leftInGroup);
            for (var i = 0; i < _columns.Length; i++)
            {
                _column = _columns[i].Name;
                _columns[i].Read(_batch.Vectors[i], rows);
            }

            _batch.RowCount += rows;
            _rowsRead += rows;
            if ((_leftInGroup -= rows) == 0)
                ForEachLeaf(leaf => leaf.End());
        }

        return _batch.RowCount > 0 ? _batch : null;
    }

    /// <summary>Starts small and grows, because the footer does not tell how large text and lists are once decoded.</summary>
    private long StepRows()
    {
        var (rows, bytes) = (_batch.RowCount, _batch.ByteSize);
        var fitting = rows == 0 ? (_hasFixedRows ? MaxStepRows : 8) : _hasFixedRows && bytes < _context.BatchBytes ? MaxStepRows
            : Math.Min(4L * rows, (_context.BatchBytes - bytes) / Math.Max(1, bytes / rows));
        return Math.Min(fitting, Math.Min(MaxStepRows, _context.BatchRows - rows));
    }

    private bool NextGroup()
    {
        while (_leftInGroup == 0 && _group + 1 < _slice.End)
            _leftInGroup = _dataset.Footer.RowGroups[++_group].NumRows;
        if (_leftInGroup > 0)
            ForEachLeaf(leaf => leaf.Begin(_dataset.Footer.RowGroups[_group]));
        return _leftInGroup > 0;
    }

    private void ForEachLeaf(Action<LeafReader> action)
    {
        foreach (var column in _columns!)
        {
            _column = column.Name;
            foreach (var leaf in column.Leaves)
                action(leaf);
        }
    }

    private LeafReader OpenLeaf(FileField field, DataType type, string path)
    {
        // A diagnosis asks for small batches too, but must see every checksum that a load would.
        var isPreview = _context.ByteBudget is not null || (_context.BatchRows <= MaxStepRows && !_context.ReportsOddValues);
        return new LeafReader(field, new ChunkPages(_stream, field, type, isPreview, kind => ReportOnce(kind, path)));
    }

    private void ReportOnce(FindingKind kind, string column)
    {
        if (!_reported.Add(column))
            return;
        var message = kind == FindingKind.InvalidBytes
            ? $"Column '{column}' has text that is not valid UTF-8. The invalid bytes were replaced with U+FFFD."
            : $"Column '{column}' has timestamps with nanoseconds. They were rounded down to microseconds.";
        _context.Report(new Finding(kind, FindingEffect.Noted, _dataset.Name, message) { Column = column, RowsBefore = _rowsRead });
    }
}
