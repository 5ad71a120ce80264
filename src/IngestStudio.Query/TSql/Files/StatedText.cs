using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Query.TSql;

/// <summary>One delimited file whose fields go to stated columns, as text. An empty field without quotes is NULL.</summary>
internal sealed class StatedText(LakeFile file, StatedFormat format, IReadOnlyList<StatedColumn> columns) : Dataset
{
    internal override string Name => file.ToString();

    internal override string Format => "csv";

    internal override Schema Schema { get; } = new(
        Native.DuckTypes.DistinctNames(new Schema(columns.Select(column => new Column(column.Name, DataType.Text))))
            .Select(name => new Column(name, DataType.Text)));

    internal override long Bytes => file.Length;

    internal override IEnumerable<Slice> Plan(long sliceBytes) => [new Slice(0, 0, long.MaxValue, Bytes)];

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        Projecting([.. Enumerable.Range(0, columns.Count)])(slice, context);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> wanted) => (_, context) =>
    {
        var width = columns.Select((column, i) => column.Field ?? i + 1).Max();
        return new Reader(
            new StatedRows(file, format, width), format, columns, width, wanted, new Schema(wanted.Select(i => Schema[i])), context);
    };

    private sealed class Reader(
        StatedRows rows, StatedFormat format, IReadOnlyList<StatedColumn> columns, int width, IReadOnlyList<int> wanted, Schema schema,
        ReadContext context)
        : SliceReader
    {
        private readonly ColumnBatch _batch = new(schema) { Lines = new FixedVector<long>(DataType.Long) };
        private readonly int _width = rows.Header?.Length ?? width;
        private readonly bool _allowsMore = rows.Header is null
            && (format.AllowsMoreFields || columns.Any(column => column.Field is not null));
        private readonly int[] _fields = [.. columns.Select((column, i) =>
            column.Field - 1 ?? (rows.Header is { } names ? Array.FindIndex(names, name => name.Trim().Is(column.Name.Trim())) : i))];

        private readonly DoubtfulRows? _doubtful = format.TriesConversions ? new(schema, [.. wanted.Select(i => columns[i])]) : null;

        private long _given;

        public override long BytesRead => rows.BytesRead;

        public override ColumnBatch? Next()
        {
            if (rows.Header is { } header
                && Array.FindIndex(_fields, field => field < 0 || field >= header.Length) is >= 0 and var missing)
            {
                throw rows.Misfit(FindingKind.ColumnDrift, $"The header has no column '{columns[missing].Name}'.");
            }

            _batch.Truncate(0);
            for (var bytes = 0L; _batch.RowCount < context.BatchRows && bytes < context.BatchBytes
                && rows.Next(); bytes += rows.Cursor.Raw.Length)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (Fault() is var (kind, fault))
                    Reject(rows.Describe(kind, fault) with { RowsBefore = _given });
                else
                    Append(rows.Cursor);
            }

            return _batch.RowCount > 0 ? _doubtful?.Settle(_batch, Reject) ?? _batch : null;
        }

        public override void Dispose()
        {
            rows.Dispose();
            _doubtful?.Dispose();
        }

        private void Reject(Finding row) =>
            context.Report(format.RejectsRows ? row : throw new ReadException(row with { Effect = FindingEffect.Fatal }));

        private (FindingKind, string)? Fault()
        {
            var row = rows.Cursor;
            if (row.Extent.Defect != QuoteDefect.None)
            {
                return row.Extent.Defect == QuoteDefect.Stray
                    ? (FindingKind.StrayQuote, "A quoted field goes on after its closing quote.")
                    : (FindingKind.UnclosedQuote, "A quote is never closed.");
            }

            if (row.FieldCount < _width || (row.FieldCount > _width && !_allowsMore))
            {
                return (row.FieldCount < _width ? FindingKind.TooFewFields : FindingKind.TooManyFields,
                    $"Expected {_width} fields, but the row has {row.FieldCount}.");
            }

            if (row.Window.MayBeInvalid && !row.Window.IsValid(row.Raw))
                return (FindingKind.InvalidBytes, "The row has bytes that are not valid in its encoding.");
            for (var i = 0; i < wanted.Count; i++)
            {
                var column = columns[wanted[i]];
                var field = row[_fields[wanted[i]]];
                if (!StatedColumns.Fits(field, column.Type))
                    return (FindingKind.WrongType, StatedColumns.Misfit(Encoding.UTF8.GetString(field), column));
            }

            return null;
        }

        private void Append(RecordCursor row)
        {
            var isPlain = true;
            for (var i = 0; i < wanted.Count; i++)
            {
                var field = _fields[wanted[i]];
                isPlain = isPlain && (_doubtful is null || StatedColumns.IsPlain(row[field], columns[wanted[i]].Type));
                var isNull = columns[wanted[i]].Type.IsText
                    ? row[field].IsEmpty && !row.IsQuoted(field) : row[field].Trim((byte)' ').IsEmpty;
                if (isNull)
                    _batch.Vectors[i].AppendNull();
                else
                    ((BytesVector)_batch.Vectors[i]).Append(row[field]);
            }

            if (!isPlain)
                _doubtful!.Add(_batch.RowCount, rows.Rejection(FindingKind.WrongType, ""));
            _batch.Lines!.Append(row.Line);
            _batch.RowCount++;
            _given++;
        }
    }
}
