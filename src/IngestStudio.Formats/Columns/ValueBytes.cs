using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace IngestStudio.Formats.Columns;

internal static class ValueBytes
{
    /// <summary>A value that is neither null nor nested, as it lies in memory: for keys and hashes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Of(ColumnVector vector, int row) => vector switch
    {
        FixedVector<long> values => MemoryMarshal.AsBytes(values.Values.Slice(row, 1)),
        BytesVector bytes => bytes[row],
        FixedVector<double> values => MemoryMarshal.AsBytes(values.Values.Slice(row, 1)),
        _ => MemoryMarshal.AsBytes(((FixedVector<Int128>)vector).Values.Slice(row, 1)),
    };
}
