using System.Runtime.InteropServices;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Loads.Streams;

/// <summary>The running aggregates of each key in each window: one attempt's own copy, made from the stored bytes.</summary>
internal sealed class OpenWindows
{
    private const int RowsPerBatch = 1 << 16;

    private readonly WindowLayout _layout;
    private readonly int _limit;
    private readonly RowKey _rowKey;
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _keyIds =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly List<string> _keys = [];
    private readonly Dictionary<(long Start, int Key), int> _places = [];
    private readonly List<Group> _groups = [];
    private readonly List<Running> _running = [];

    /// <param name="stored">From <see cref="Store"/>.</param>
    public OpenWindows(WindowLayout layout, byte[] stored, int limit)
    {
        (_layout, _limit, _rowKey) = (layout, limit, new RowKey(layout.Key));
        using var reader = new BinaryReader(new MemoryStream(stored));
        while (reader.BaseStream.Position < stored.Length)
        {
            var start = reader.ReadInt64();
            var key = KeyId(MemoryMarshal.Cast<byte, char>(reader.ReadBytes(reader.Read7BitEncodedInt())));
            foreach (ref var running in RunningOf(PlaceOf(start, key)))
            {
                running.Count = reader.Read7BitEncodedInt64();
                running.Number = new Int128((ulong)reader.Read7BitEncodedInt64(), (ulong)reader.Read7BitEncodedInt64());
                running.Bytes = reader.Read7BitEncodedInt() is > 0 and var length ? reader.ReadBytes(length) : null;
            }
        }
    }

    /// <summary>How many rows all the windows make.</summary>
    public int Count => _groups.Count;

    /// <summary>Adds a row to the last <paramref name="windows"/> of those that hold its time.</summary>
    public void Add(ColumnVector[] vectors, int row, long time, int windows)
    {
        var (key, start, measures) = (KeyId(_rowKey.Of(vectors, row)), _layout.LastStart(time), _layout.Measures);
        for (; windows > 0; windows--, start -= _layout.Slide)
        {
            var place = PlaceOf(start, key);
            CollectionsMarshal.AsSpan(_groups)[place].IsChanged = true;
            var running = RunningOf(place);
            for (var i = 0; i < measures.Length; i++)
                measures[i].Add(ref running[i], vectors, row);
        }
    }

    /// <summary>What the output mode writes once the watermark is here, oldest first. A batch is valid until the next.</summary>
    public IEnumerable<ColumnBatch> Emit(long watermark) => Rows(group => _layout.Output switch
    {
        WindowOutput.Append => _layout.IsClosed(group.Start, watermark),
        WindowOutput.Update => group.IsChanged,
        _ => true,
    });

    /// <summary>The first rows of all windows, open or not.</summary>
    public ColumnBatch Sample() => Rows(_ => true).FirstOrDefault() ?? new ColumnBatch(_layout.Schema);

    /// <summary>The windows that stay open.</summary>
    public byte[] Store(long watermark)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var (place, group) in _groups.Index().Where(group => !_layout.IsClosed(group.Item.Start, watermark)))
        {
            writer.Write(group.Start);
            WriteBytes(MemoryMarshal.AsBytes(_keys[group.Key].AsSpan()));
            foreach (var running in RunningOf(place))
            {
                writer.Write7BitEncodedInt64(running.Count);
                writer.Write7BitEncodedInt64((long)(running.Number >> 64));
                writer.Write7BitEncodedInt64((long)running.Number);
                WriteBytes(running.Bytes);
            }
        }

        return bytes.ToArray();

        void WriteBytes(ReadOnlySpan<byte> value)
        {
            writer.Write7BitEncodedInt(value.Length);
            writer.Write(value);
        }
    }

    /// <summary>Undoes <see cref="RowKey.Of"/>.</summary>
    private static void AppendKey(ReadOnlySpan<byte> key, ReadOnlySpan<ColumnVector> vectors)
    {
        foreach (var vector in vectors)
        {
            var length = MemoryMarshal.Read<int>(key);
            var value = key.Slice(sizeof(int), Math.Max(length, 0));
            key = key[(sizeof(int) + value.Length)..];
            switch (vector)
            {
                case not null when length < 0:
                    vector.AppendNull();
                    break;
                case FixedVector<long> longs:
                    longs.Append(MemoryMarshal.Read<long>(value));
                    break;
                case FixedVector<double> reals:
                    reals.Append(MemoryMarshal.Read<double>(value));
                    break;
                case FixedVector<Int128> wide:
                    wide.Append(MemoryMarshal.Read<Int128>(value));
                    break;
                case BytesVector text:
                    text.Append(value);
                    break;
            }
        }
    }

    private IEnumerable<ColumnBatch> Rows(Func<Group, bool> isWanted)
    {
        var (batch, keys) = (new ColumnBatch(_layout.Schema), _layout.Key.Length);
        var wanted = Enumerable.Range(0, Count).Where(place => isWanted(_groups[place])).OrderBy(place => _groups[place].Start);
        foreach (var places in wanted.Chunk(RowsPerBatch))
        {
            batch.Truncate(0);
            foreach (var place in places)
            {
                ((FixedVector<long>)batch.Vectors[0]).Append(_groups[place].Start);
                ((FixedVector<long>)batch.Vectors[1]).Append(_groups[place].Start + _layout.Size);
                AppendKey(MemoryMarshal.AsBytes(_keys[_groups[place].Key].AsSpan()), batch.Vectors.AsSpan(2, keys));
                for (var i = 0; i < _layout.Measures.Length; i++)
                    _layout.Measures[i].AppendResult(RunningOf(place)[i], batch.Vectors[2 + keys + i]);
            }

            batch.RowCount = places.Length;
            yield return batch;
        }
    }

    private Span<Running> RunningOf(int place) =>
        CollectionsMarshal.AsSpan(_running).Slice(place * _layout.Measures.Length, _layout.Measures.Length);

    private int KeyId(ReadOnlySpan<char> key)
    {
        if (!_keyIds.TryGetValue(key, out var id))
        {
            _keys.Add(key.ToString());
            _keyIds.Dictionary[_keys[^1]] = id = _keys.Count - 1;
        }

        return id;
    }

    private int PlaceOf(long start, int key)
    {
        ref var place = ref CollectionsMarshal.GetValueRefOrAddDefault(_places, (start, key), out var exists);
        if (!exists)
        {
            place = Count < _limit ? Count : throw TooMany();
            _groups.Add(new Group(start, key));
            for (var i = 0; i < _layout.Measures.Length; i++)
                _running.Add(default);
        }

        return place;
    }

    private LoadException TooMany() => new($"More than {_limit:N0} pairs of a window and a key are open, which is the limit. "
        + (_layout.Output == WindowOutput.Complete
            ? "Complete output never closes a window: choose update, or group by fewer keys, and reset the stream."
            : "Wait less for late rows, take smaller batches, or group by fewer keys."));

    private record struct Group(long Start, int Key)
    {
        public bool IsChanged { get; set; }
    }
}
