using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>Turns the records of a slice into typed batches.</summary>
internal sealed class RecordSliceReader : SliceReader
{
    private const int RowsBetweenChecks = 64;

    private readonly ReadContext _context;
    private readonly RecordReader _records;
    private readonly StructVector _root;
    private readonly ColumnBatch _batch;
    private readonly RecordAppender _appender;
    private long _rowsGiven;
    private SliceEnd? _end;

    public RecordSliceReader(RecordSource source, RecordBinding.Struct binding, Slice slice, ReadContext context)
    {
        (_context, _root) = (context, new StructVector(binding.Type));
        _batch = new ColumnBatch(binding.Type.Children, _root.Fields, 0) { Lines = new FixedVector<long>(DataType.Long) };
        _appender = new RecordAppender(binding, _root, isPreview: context.ByteBudget is not null);
        _records = source.Open(slice, context with { Report = Report });
    }

    public override long BytesRead => _records.BytesRead;

    public override SliceEnd? End => _end;

    public override ColumnBatch? Next()
    {
        _rowsGiven += _batch.RowCount;
        Truncate(0);
        while (_end is null && _batch.RowCount < _context.BatchRows)
        {
            if (!_records.Next())
            {
                _end = _records.End;
            }
            else if (_appender.Append(_records.Tape, 0) is { } misfit)
            {
                Truncate(_batch.RowCount);
                SetAside(misfit);
            }
            else
            {
                _batch.Lines!.Append(_records.Line);
                if (++_batch.RowCount % RowsBetweenChecks == 0 && _batch.ByteSize > _context.BatchBytes)
                    break;
            }
        }

        return _batch.RowCount > 0 ? _batch : null;
    }

    public override void Dispose() => _records.Dispose();

    private void SetAside(Misfit misfit)
    {
        if (misfit.Reason is { } reason)
        {
            Report(_records.Reject(FindingKind.WrongType, $"Field {CellText.Quote(misfit.Path)} {reason}") with { Column = misfit.Path });
        }
        else
        {
            _end = _context.ByteBudget is null
                ? throw new OutgrownException($"{misfit.Path} outgrows its type.")
                : new SliceEnd(0, 0, StopReason.BudgetSpent);
        }
    }

    private void Truncate(int rows)
    {
        _root.Truncate(rows);
        _batch.Truncate(rows);
    }

    private void Report(Finding finding) => _context.Report(finding with { RowsBefore = _rowsGiven + _batch.RowCount });
}
