using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Databases.Reading;

internal sealed class DatabaseSliceReader : SliceReader
{
    // Small batches keep the row count moving while a slow server answers.
    private const int MostRows = 1 << 14;

    private static readonly JsonSerializerOptions RawJson = new() { Encoder = ValueText.ReadableJson.Encoder };

    private readonly DatabaseDataset _dataset;
    private readonly ReadContext _context;
    private readonly RowStream _rows;
    private readonly ColumnBatch _batch;
    private readonly ValueAppender[] _appenders;
    private long _rejected;

    public DatabaseSliceReader(DatabaseDataset dataset, ReadContext context)
    {
        (_dataset, _context, _batch) = (dataset, context, new ColumnBatch(dataset.Schema));
        _appenders = [.. _batch.Vectors.Select(vector => new ValueAppender(vector))];
        _rows = dataset.Stream(IsPreview ? context.BatchRows : null, context.Cancellation);
    }

    public override long BytesRead => 0;

    public override SliceEnd? End => _rows.IsAtLimit ? new SliceEnd(0, 0, StopReason.BudgetSpent) : null;

    private bool IsPreview => _context.ByteBudget is not null;

    public override ColumnBatch? Next()
    {
        _batch.Truncate(0);
        while (_batch.RowCount < Math.Min(_context.BatchRows, MostRows) && _batch.ByteSize < _context.BatchBytes && _rows.Read())
        {
            var column = 0;
            while (column < _appenders.Length && TryAppend(column))
                column++;
            if (column == _appenders.Length)
                _batch.RowCount++;
            else
                Reject(column);
        }

        return _batch.RowCount > 0 ? _batch : null;
    }

    public override void Dispose() => _rows.Dispose();

    private bool TryAppend(int column) =>
        (_rows.Values[column] is not null || _dataset.Columns[column].IsNullable) && _appenders[column].TryAppend(_rows.Values[column]);

    private void Reject(int index)
    {
        _batch.Truncate(_batch.RowCount);
        var (column, fields) = (_dataset.Schema[index], _rows.Values.Select(v => v is null ? null : ValueAppender.Spell(v)).ToArray());
        var reason = $"{CellText.Quote(column.Name)} " + (fields[index] is { } text
            ? $"holds {CellText.Quote(text)}, which does not fit the type {column.Type}."
            : "is null, but may not be.");
        if (!_dataset.Columns[index].IsDeclared && !IsPreview)
            throw new OutgrownException($"{_dataset.Name}: {reason}");
        _context.Report(new Finding(FindingKind.WrongType, FindingEffect.Rejected, _dataset.Name, reason)
        {
            Column = column.Name,
            RawText = JsonSerializer.Serialize(
                _dataset.Schema.Zip(fields).ToDictionary(cell => cell.First.Name, cell => cell.Second), RawJson),
            Fields = [.. fields.Select(field => field ?? "")],
            RowsBefore = _rows.Count - ++_rejected,
        });
    }
}
