using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta;

/// <summary>Holds rows of many partitions in one batch, so that a partition costs only the numbers of its rows.</summary>
internal sealed class PartitionBuffer(Schema keyColumns, Schema dataColumns)
{
    private const int BytesPerPartition = 1024;

    private readonly Dictionary<string, (Partition Partition, List<int> Rows)> _partitions = new(StringComparer.Ordinal);
    private readonly RowKey _key = new([.. Enumerable.Range(0, keyColumns.Count)]);
    private readonly ColumnBatch _rows = new(dataColumns);
    private readonly ColumnBatch _gathered = new(dataColumns);

    public long ByteSize => _rows.ByteSize + (8L * _rows.RowCount) + ((long)BytesPerPartition * _partitions.Count);

    public void Add(ColumnVector[] keys, ColumnBatch data)
    {
        var lookup = _partitions.GetAlternateLookup<ReadOnlySpan<char>>();
        for (var row = 0; row < data.RowCount; row++)
        {
            var key = _key.Of(keys, row);
            if (!lookup.TryGetValue(key, out var entry))
                lookup[key] = entry = (Partition.Of(keyColumns, keys, row), []);
            entry.Rows.Add(_rows.RowCount + row);
        }

        VectorCopy.Append(_rows, data);
    }

    /// <summary>Hands over each partition's rows, the fullest first, and ends empty.</summary>
    public void Drain(Action<string, Partition, ColumnBatch> take)
    {
        foreach (var (key, (partition, rows)) in _partitions.OrderByDescending(entry => entry.Value.Rows.Count))
            take(key, partition, VectorCopy.Pick(_gathered, _rows, CollectionsMarshal.AsSpan(rows)));

        _partitions.Clear();
        _rows.Truncate(0);
    }
}
