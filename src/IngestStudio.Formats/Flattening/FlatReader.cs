using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Flattening;

/// <summary>
/// Counts through the items of the exploded lists like an odometer, so that a row of any size gives batches of bounded size.
/// </summary>
internal sealed class FlatReader : SliceReader
{
    private const int RowsBetweenChecks = 256;

    private readonly FlatLayout _layout;
    private readonly ReadContext _context;
    private readonly SliceReader _source;
    private readonly string _file;
    private readonly bool _keepsEmpty;
    private readonly ColumnBatch _flat;
    private readonly Queue<Finding> _findings = new();

    // The current item of each list; -1 where it has none.
    private readonly int[] _items;
    private ColumnBatch? _batch;
    private ListVector[] _lists = [];
    private ColumnVector[] _columns = [];
    private int _row;
    private long _sourceRows = -1;
    private long _flatRows;

    public FlatReader(Dataset source, FlatLayout layout, bool keepsEmpty, Slice slice, ReadContext context)
    {
        (_layout, _context, _items) = (layout, context, new int[layout.Lists.Count]);
        (_file, _keepsEmpty) = (source.PartOf(slice).Name, keepsEmpty || _items.Length == 0);
        _flat = new ColumnBatch(layout.Schema) { Lines = new FixedVector<long>(DataType.Long) };
        _source = source.Read(slice, context with { Report = _findings.Enqueue });
    }

    public override long BytesRead => _source.BytesRead;

    public override SliceEnd? End => _source.End;

    public override ColumnBatch? Next()
    {
        _flat.Truncate(0);
        while (_flat.RowCount < _context.BatchRows && (_flat.RowCount % RowsBetweenChecks != 1 || _flat.ByteSize < _context.BatchBytes)
            && (NextItem() || NextFilledRow()))
        {
            for (var i = 0; i < _columns.Length; i++)
            {
                if (IndexWithin(_layout.Columns[i].Parent) is >= 0 and var index)
                    _flat.Vectors[i].AppendFrom(_columns[i], index);
                else
                    _flat.Vectors[i].AppendNull();
            }

            _flat.Lines!.Append(_batch!.Lines?[_row] ?? 0);
            (_flat.RowCount, _flatRows) = (_flat.RowCount + 1, _flatRows + 1);
        }

        return _flat.RowCount > 0 ? _flat : null;
    }

    public override void Dispose() => _source.Dispose();

    private int IndexWithin(int list) => list < 0 ? _row : _items[list];

    private bool NextItem()
    {
        for (var list = _batch is null ? -1 : _items.Length - 1; list >= 0; list--)
        {
            if (_items[list] >= 0 && _items[list] + 1 < _lists[list].EndOf(IndexWithin(_layout.Lists[list].Parent)))
            {
                _items[list]++;
                Rewind(list + 1);
                return true;
            }
        }

        return false;
    }

    private void Rewind(int from)
    {
        for (var list = from; list < _items.Length; list++)
        {
            var row = IndexWithin(_layout.Lists[list].Parent);
            _items[list] = row >= 0 && _lists[list].StartOf(row) < _lists[list].EndOf(row) ? _lists[list].StartOf(row) : -1;
        }
    }

    private bool NextFilledRow()
    {
        while (NextRow())
        {
            if (_keepsEmpty || _items.AsSpan().ContainsAnyExcept(-1))
                return true;
            var message = $"The record gives no row, because {CellText.Quote(_layout.Lists[0].Path)} is empty.";
            _context.Report(new Finding(FindingKind.EmptyArray, FindingEffect.Filtered, _file, message)
            {
                Line = _batch!.Lines?[_row] ?? 0,
                RowsBefore = _flatRows,
            });
        }

        return false;
    }

    private bool NextRow()
    {
        for (_row++, _sourceRows++; _batch is null || _row >= _batch.RowCount; _row = 0)
        {
            if ((_batch = _source.Next()) is not { } batch)
                break;
            _lists = [.. _layout.Lists.Select(list => (ListVector)list.VectorIn(batch))];
            _columns = [.. _layout.Columns.Select(column => column.VectorIn(batch))];
        }

        // Findings are held back until their place among the flat rows is known.
        while (_findings.TryPeek(out var finding) && (_batch is null || finding.RowsBefore <= _sourceRows))
            _context.Report(_findings.Dequeue() with { RowsBefore = _flatRows });
        if (_batch is not null)
            Rewind(0);
        return _batch is not null;
    }
}
