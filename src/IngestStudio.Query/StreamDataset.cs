using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query;

/// <summary>One slice. Each read begins with a call that gives the source of its batches, which ends with null.</summary>
internal sealed class StreamDataset(string name, Schema schema, Func<Func<ColumnBatch?>> begin) : Dataset
{
    internal override string Name => name;

    internal override string Format => "sql";

    internal override Schema Schema => schema;

    internal override long Bytes => 0;

    /// <summary>Each read gives the one batch, if any, that is there when it begins.</summary>
    public static StreamDataset Of(string name, Schema schema, Func<ColumnBatch?> batch) => new(name, schema, () =>
    {
        var unread = batch();
        return () => Interlocked.Exchange(ref unread, null);
    });

    internal override IEnumerable<Slice> Plan(long sliceBytes) => [new Slice(0, 0, 0, 0)];

    internal override SliceReader Read(Slice slice, ReadContext context) => new Reader(begin());

    private sealed class Reader(Func<ColumnBatch?> next) : SliceReader
    {
        public override long BytesRead => 0;

        public override ColumnBatch? Next() => next();

        public override void Dispose()
        {
        }
    }
}
