using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Undoes a page's encoding. What it returns is valid until the next call.</summary>
internal abstract class ValueDecoder
{
    private byte[] _scratch = [];

    public static ValueDecoder Create(Encoding encoding, StoredType stored, Page page, int start) => (encoding, stored.Physical) switch
    {
        (Encoding.PLAIN, PhysicalType.BOOLEAN) => new BooleanDecoder(page, start, null),
        (Encoding.PLAIN, _) => new PlainDecoder(page, start, stored.Width),
        (Encoding.RLE, PhysicalType.BOOLEAN) => new BooleanDecoder(page, start, HybridDecoder.AfterLength(page, ref start, 1)),
        (Encoding.BYTE_STREAM_SPLIT, not (PhysicalType.BOOLEAN or PhysicalType.BYTE_ARRAY)) => new SplitDecoder(page, start, stored.Width),
        (Encoding.DELTA_BINARY_PACKED, PhysicalType.INT32 or PhysicalType.INT64) => new DeltaIntegerDecoder(page, start, stored.Width),
        (Encoding.DELTA_LENGTH_BYTE_ARRAY, PhysicalType.BYTE_ARRAY) => new DeltaLengthDecoder(page, start),
        (Encoding.DELTA_BYTE_ARRAY, PhysicalType.BYTE_ARRAY or PhysicalType.FIXED_LEN_BYTE_ARRAY) => new DeltaPrefixDecoder(page, start),
        _ => throw new NotSupportedException($"The encoding {encoding} is not supported for {stored.Physical} values."),
    };

    /// <summary>For numbers, little-endian and end to end, and booleans, a byte each. Byte arrays come one at a time.</summary>
    public abstract ReadOnlySpan<byte> Read(int count);

    protected Span<T> Scratch<T>(int count)
        where T : unmanaged
    {
        var length = checked(count * Unsafe.SizeOf<T>());
        if (_scratch.Length < length)
            Array.Resize(ref _scratch, Math.Max(length, 2 * _scratch.Length));
        return MemoryMarshal.Cast<byte, T>(_scratch.AsSpan(0, length));
    }
}

internal sealed class PlainDecoder(Page page, int position, int width) : ValueDecoder
{
    private int _position = position;

    public override ReadOnlySpan<byte> Read(int count)
    {
        var length = width == 0 ? page.ReadInt32(ref _position) : checked(count * width);
        var values = page.Slice(_position, length);
        _position += length;
        return values;
    }
}

internal sealed class BooleanDecoder(Page page, int start, HybridDecoder? runs) : ValueDecoder
{
    private long _bit = 8L * start;

    public override ReadOnlySpan<byte> Read(int count)
    {
        var wide = Scratch<int>(count);
        if (runs is null)
            HybridDecoder.Unpack(page, _bit, 1, wide);
        else
            runs.Read(wide);
        _bit += count;
        var narrow = MemoryMarshal.AsBytes(wide)[..count];
        for (var i = 0; i < count; i++)
            narrow[i] = (byte)(wide[i] & 1);
        return narrow;
    }
}

/// <summary>The first bytes of all values, then their second bytes, and so on.</summary>
internal sealed class SplitDecoder(Page page, int start, int width) : ValueDecoder
{
    private readonly int _total = (page.Length - start) / width;
    private int _next;

    public override ReadOnlySpan<byte> Read(int count)
    {
        Damage.Require(count <= _total - _next, "A page ends before its values do.");
        var values = Scratch<byte>(count * width);
        for (var part = 0; part < width; part++)
        {
            var bytes = page.Slice(start + (part * _total) + _next, count);
            for (var i = 0; i < bytes.Length; i++)
                values[(i * width) + part] = bytes[i];
        }

        _next += count;
        return values;
    }
}
