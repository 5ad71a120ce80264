using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Writes values one after another, in their physical type.</summary>
internal static class PlainEncoder
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(IBufferWriter<byte> output, PhysicalType type, ColumnVector vector, int start, int count)
    {
        switch (vector)
        {
            case FixedVector<long> flags when type == PhysicalType.BOOLEAN:
                var bits = Take<byte>(output, (count + 7) / 8);
                bits.Clear();
                for (var i = 0; i < count; i++)
                    bits[i >> 3] |= (byte)((flags[start + i] != 0 ? 1 : 0) << (i & 7));
                break;
            case FixedVector<long> longs when type == PhysicalType.INT32:
                var integers = Take<int>(output, count);
                for (var i = 0; i < count; i++)
                    integers[i] = checked((int)longs[start + i]);
                break;
            case FixedVector<long> longs:
                longs.Values.Slice(start, count).CopyTo(Take<long>(output, count));
                break;
            case FixedVector<double> doubles when type == PhysicalType.FLOAT:
                var floats = Take<float>(output, count);
                for (var i = 0; i < count; i++)
                    floats[i] = (float)doubles[start + i];
                break;
            case FixedVector<double> doubles:
                doubles.Values.Slice(start, count).CopyTo(Take<double>(output, count));
                break;
            case FixedVector<Int128> decimals:
                for (var i = 0; i < count; i++)
                    BinaryPrimitives.WriteInt128BigEndian(Take<byte>(output, SchemaElements.WideDecimalBytes), decimals[start + i]);
                break;
            case BytesVector bytes:
                WriteBytes(output, bytes, start, count);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteBytes(IBufferWriter<byte> output, BytesVector values, int start, int count)
    {
        var length = 4 * count;
        for (var row = start; row < start + count; row++)
            length += values[row].Length;
        var target = Take<byte>(output, length);
        for (var row = start; row < start + count; row++)
        {
            var value = values[row];
            BinaryPrimitives.WriteInt32LittleEndian(target, value.Length);
            value.CopyTo(target[4..]);
            target = target[(4 + value.Length)..];
        }
    }

    private static Span<T> Take<T>(IBufferWriter<byte> output, int count)
        where T : unmanaged
    {
        var length = count * Unsafe.SizeOf<T>();
        var bytes = output.GetSpan(length)[..length];
        output.Advance(length);
        return MemoryMarshal.Cast<byte, T>(bytes);
    }
}
