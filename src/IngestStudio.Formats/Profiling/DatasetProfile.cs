using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Profiling;

public enum HistogramKind
{
    /// <summary>Ranges of a number or a time, in order.</summary>
    Ranges,

    /// <summary>The commonest values, the commonest first.</summary>
    Values,

    /// <summary>Ranges of the length of text with too many different values, in bytes, or of the number of items in a list.</summary>
    Lengths,
}

public sealed record HistogramBar(string Label, long Count);

/// <param name="Name">For a field of a struct, its path.</param>
/// <param name="Distinct">Null for lists and maps.</param>
/// <param name="IsDistinctExact">False past 10,000 values, where it is an estimate within about 1%.</param>
public sealed record ColumnProfile(
    string Name, DataType Type, long Nulls, long? Distinct, bool IsDistinctExact, string? Min, string? Max, HistogramKind Kind,
        IReadOnlyList<HistogramBar> Histogram);

/// <summary>What each column holds, from one pass in memory that does not grow with the rows.</summary>
internal sealed record DatasetProfile(long Rows, long RowsRejected, IReadOnlyList<ColumnProfile> Columns)
{
    /// <summary>Of rows that are in memory, such as a preview's.</summary>
    public static DatasetProfile Of(ColumnBatch batch)
    {
        using var tally = new Tally(batch.Schema, null);
        tally.Take(batch);
        return tally.ToProfile();
    }

    internal static DatasetProfile Scan(Dataset dataset, ScanOptions options) =>
        DatasetScan.Run(dataset, settled => new Tally(settled.Schema, null), options).Consumer.ToProfile();

    private sealed class Tally(Schema schema, Tally? total) : IScanConsumer, ISliceConsumer
    {
        private readonly ColumnTally[] _columns = [.. Leaves(schema, "")];
        private long _rows;
        private long _rejected;

        public ISliceConsumer BeginSlice(Slice slice) => new Tally(schema, this);

        public void Take(ColumnBatch batch)
        {
            _rows += batch.RowCount;
            foreach (var (column, vector) in _columns.Zip(Leaves(batch.Vectors)))
                column.Take(vector, batch.RowCount);
        }

        public void Report(Finding finding) => _rejected += finding.Effect == FindingEffect.Rejected ? 1 : 0;

        public void Accept(long linesBefore)
        {
            (total!._rows, total._rejected) = (total._rows + _rows, total._rejected + _rejected);
            foreach (var (all, own) in total._columns.Zip(_columns))
                all.Include(own);
        }

        public DatasetProfile ToProfile() => new(_rows, _rejected, [.. _columns.Select(column => column.ToProfile())]);

        public void Dispose()
        {
        }

        private static IEnumerable<ColumnTally> Leaves(Schema columns, string prefix) => columns.SelectMany(column =>
            column.Type.Kind == TypeKind.Struct
                ? Leaves(column.Type.Children, $"{prefix}{column.Name}.")
                : [new ColumnTally(prefix + column.Name, column.Type)]);

        private static IEnumerable<ColumnVector> Leaves(ColumnVector[] vectors) =>
            vectors.SelectMany(vector => vector is StructVector record ? Leaves(record.Fields) : [vector]);
    }
}
