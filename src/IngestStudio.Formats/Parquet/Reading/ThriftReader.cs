using System.Text;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>
/// Reads Thrift's compact protocol and trusts no length in it. Parquet.Net's reader allocates whatever a damaged length
/// asks for, and never returns from a cut number.
/// </summary>
internal sealed class ThriftReader(ReadOnlyMemory<byte> bytes)
{
    private const int MaxDepth = 32;

    private Wire _type = Wire.Struct;
    private int _depth;

    private enum Wire
    {
        True = 1,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Set,
        Struct = 12,
    }

    public int Position { get; private set; }

    /// <summary>Reads a struct. <paramref name="field"/> gets each field's id and may read its value; what it leaves is skipped.</summary>
    public T Struct<T>(T target, Action<T, int> field)
    {
        Expect(_type == Wire.Struct && ++_depth <= MaxDepth);
        for (int id = 0, header; (header = Take(1)[0]) != 0;)
        {
            id = header >> 4 == 0 ? (int)Signed() : id + (header >> 4);
            _type = (Wire)(header & 15);
            var start = Position;
            field(target, id);
            if (Position == start)
                Skip();
        }

        _depth--;
        return target;
    }

    public List<T> List<T>(Func<T> read)
    {
        var items = new List<T>();
        Each(() => items.Add(read()));
        return items;
    }

    public bool Bool() => _type == Wire.True;

    public long Long()
    {
        Expect(_type is >= Wire.Byte and <= Wire.Long);
        return _type == Wire.Byte ? (sbyte)Take(1)[0] : Signed();
    }

    public int Int() => checked((int)Long());

    public string Text() => Encoding.UTF8.GetString(Bytes());

    public byte[] Bytes()
    {
        Expect(_type == Wire.Binary);
        return Take(Unsigned()).ToArray();
    }

    private static void Expect(bool condition) => Damage.Require(condition, "Its metadata is not well formed.");

    private void Each(Action read)
    {
        Expect(_type is Wire.List or Wire.Set && ++_depth <= MaxDepth);
        var header = Take(1)[0];
        for (var left = header >> 4 == 15 ? Unsigned() : (ulong)(header >> 4); left > 0; left--)
            Item(header & 15, read);
        _depth--;
    }

    private void Item(int type, Action read)
    {
        // Outside a field header, a boolean takes a byte of its own.
        _type = (Wire)type is Wire.True or Wire.False ? Wire.Byte : (Wire)type;
        read();
    }

    private void Skip()
    {
        switch (_type)
        {
            case Wire.True or Wire.False:
                break;
            case Wire.Double or Wire.Binary:
                Take(_type == Wire.Double ? 8 : Unsigned());
                break;
            case Wire.List or Wire.Set:
                Each(Skip);
                break;
            case Wire.Struct:
                Struct(0, static (_, _) => { });
                break;
            default:
                // Parquet's metadata has no maps.
                Long();
                break;
        }
    }

    private long Signed() => Varint.ToSigned(Unsigned());

    private ulong Unsigned()
    {
        var value = Varint.Read(bytes.Span[Position..], out var length);
        Position += length;
        return value;
    }

    private ReadOnlySpan<byte> Take(ulong count)
    {
        if (count > (ulong)(bytes.Length - Position))
            throw new EndOfStreamException("Its metadata ends too early.");
        Position += (int)count;
        return bytes.Span.Slice(Position - (int)count, (int)count);
    }
}
