using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.Writing;

/// <summary>A table's rows with a last column that numbers them: the file in the high bits, the place within it in the low.</summary>
/// <param name="files">The positions of the files to read; null for all.</param>
internal sealed class NumberedRows(DeltaDataset table, IReadOnlySet<int>? files = null) : Dataset
{
    public const int PlaceBits = 40;

    internal override string Name => table.Name;

    internal override string Format => table.Format;

    internal override Schema Schema { get; } = SchemaOver(table.Schema);

    internal override long Bytes => table.Bytes;

    internal override long? RowCount => table.RowCount;

    public static Schema SchemaOver(Schema table) => new([.. table, new Column(TypedColumn.RowNumber.Name, DataType.Long)]);

    /// <summary>Whole files, so that each reader counts from a file's first row.</summary>
    internal override IEnumerable<Slice> Plan(long sliceBytes) =>
        table.Plan(long.MaxValue).Where(slice => files?.Contains(slice.File) != false);

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        Projecting([.. Enumerable.Range(0, Schema.Count)])(slice, context);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> columns) => (slice, context) =>
    {
        var (stored, schema) = (columns.Where(i => i < table.Schema.Count).ToList(), new Schema(columns.Select(i => Schema[i])));
        var (numbers, next) = (new FixedVector<long>(DataType.Long), (long)slice.File << PlaceBits);
        return new MappedSliceReader(table.WithColumns(stored).Read(slice, context), batch =>
        {
            numbers.Truncate(0);
            foreach (ref var number in numbers.AppendMany(batch.RowCount))
                number = next++;
            return new ColumnBatch(
                schema, [.. columns.Select(i => stored.IndexOf(i) is >= 0 and var at ? batch.Vectors[at] : numbers)], batch.RowCount);
        });
    };
}
