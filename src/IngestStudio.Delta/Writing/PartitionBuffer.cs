using System.Buffers;
using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Delta;

/// <summary>Holds rows of many partitions in one batch, so that a partition costs only the numbers of its rows.</summary>
internal sealed class PartitionBuffer(Schema keyColumns, Schema dataColumns)
{
    private const int BytesPerPartition = 1024;

    private readonly Dictionary<string, (Partition Partition, List<int> Rows)> _partitions = new(StringComparer.Ordinal);
    private readonly ArrayBufferWriter<byte> _key = new();
    private readonly ColumnBatch _rows = new(dataColumns);
    private readonly ColumnBatch _gathered = new(dataColumns);

    public long ByteSize => _rows.ByteSize + (8L * _rows.RowCount) + ((long)BytesPerPartition * _partitions.Count);

    public void Add(ColumnVector[] keys, ColumnBatch data)
    {
        var lookup = _partitions.GetAlternateLookup<ReadOnlySpan<char>>();
        for (var row = 0; row < data.RowCount; row++)
        {
            var key = KeyOf(keys, row);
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
        {
            _gathered.Truncate(0);
            for (var i = 0; i < _gathered.Vectors.Length; i++)
                VectorCopy.Gather(_gathered.Vectors[i], _rows.Vectors[i], CollectionsMarshal.AsSpan(rows));
            _gathered.RowCount = rows.Count;
            take(key, partition, _gathered);
        }

        _partitions.Clear();
        _rows.Truncate(0);
    }

    /// <summary>The row's raw values, each after its length, viewed as characters so that a lookup allocates nothing.</summary>
    private ReadOnlySpan<char> KeyOf(ColumnVector[] keys, int row)
    {
        _key.ResetWrittenCount();
        foreach (var vector in keys)
        {
            var value = vector.IsNull(row) ? [] : vector switch
            {
                FixedVector<long> longs => MemoryMarshal.AsBytes(longs.Values.Slice(row, 1)),
                FixedVector<double> doubles => MemoryMarshal.AsBytes(doubles.Values.Slice(row, 1)),
                FixedVector<Int128> decimals => MemoryMarshal.AsBytes(decimals.Values.Slice(row, 1)),
                _ => ((BytesVector)vector)[row],
            };
            MemoryMarshal.Write(_key.GetSpan(4), value.Length);
            _key.Advance(4);
            _key.Write(value);
        }

        // Fills the last character; after an even number of bytes the cast drops it.
        _key.Write<byte>([0]);
        return MemoryMarshal.Cast<byte, char>(_key.WrittenSpan);
    }
}
