using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;

namespace IngestStudio.Topics.Events;

/// <summary>The rows in some events of a topic. It is valid until their buffer changes.</summary>
internal sealed class EventDataset : Dataset
{
    private static readonly Schema EventColumns =
        new([new("_partition", DataType.Integer), new("_offset", DataType.Long), new("_enqueued_time", DataType.Timestamp)]);

    private readonly EventRecords _records;
    private readonly Dataset _bodies;
    private readonly bool _addsColumns;

    private EventDataset(EventRecords records, Dataset bodies, bool addsColumns)
    {
        (_records, _bodies, _addsColumns) = (records, bodies, addsColumns);

        // Without a body's columns there are none at all, or a table would be made of these three alone.
        Schema = !addsColumns || bodies.Schema.Count == 0 ? bodies.Schema : new Schema(bodies.Schema
            .Select(column => IsEventColumn(column) ? column with { Name = column.Name + "_2" } : column).Concat(EventColumns));
    }

    internal override string Name => _bodies.Name;

    internal override string Format => _bodies.Format;

    internal override Schema Schema { get; }

    internal override long Bytes => _bodies.Bytes;

    internal override IReadOnlyList<Finding> Findings => _bodies.Findings;

    /// <param name="options">The declared schema and flattening apply.</param>
    /// <param name="addsColumns">Whether each row gets its event's partition, offset and time.</param>
    public static Dataset Open(
        TopicAddress address, EventBuffer events, ReadOptions options, bool addsColumns, CancellationToken cancellation)
    {
        var records = new EventRecords(address.ToString(), events);
        var bodies = RecordFile.Open(records, new OpenContext(options, cancellation));
        return Flatten.Of(new EventDataset(records, bodies, addsColumns), options);
    }

    internal override IEnumerable<Slice> Plan(long sliceBytes) => _bodies.Plan(sliceBytes);

    internal override Finding Locate(Finding finding) => _records.Locate(finding);

    internal override Dataset Settle(ScanOptions scan) => new EventDataset(_records, _bodies.Settle(scan), _addsColumns);

    internal override Dataset ReadAs(Schema types, bool declared) => new EventDataset(
        _records, _bodies.ReadAs(_addsColumns ? new Schema(types.Where(column => !IsEventColumn(column))) : types, declared), _addsColumns);

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        var bodies = _bodies.Read(slice, context);
        if (Schema.Count == _bodies.Schema.Count)
            return bodies;
        var added = EventColumns.Select(column => new FixedVector<long>(column.Type)).ToArray();
        return new MappedSliceReader(bodies, batch =>
        {
            Array.ForEach(added, vector => vector.Truncate(0));
            foreach (var line in batch.Lines!.Values)
            {
                var entry = _records.Events[(int)line - 1];
                added[0].Append(entry.Partition);
                added[1].Append(entry.Offset);
                if (entry.Time < 0)
                    added[2].AppendNull();
                else
                    added[2].Append(entry.Time * 1000);
            }

            return new ColumnBatch(Schema, [.. batch.Vectors, .. added], batch.RowCount) { Lines = batch.Lines };
        });
    }

    private static bool IsEventColumn(Column column) => EventColumns.IndexOf(column.Name) >= 0;
}
