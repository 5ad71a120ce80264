using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using IngestStudio.Formats.Columns;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Measures a column chunk, and states the result for the footer.</summary>
internal static class ChunkStatistics
{
    private const int MaxBoundBytes = 256;

    /// <param name="values">Holds each of the leaf's values at least once in its first <paramref name="count"/> rows.</param>
    public static ColumnStatistics Measure(ShreddedLeaf leaf, ColumnVector values, int count)
    {
        var known = new ColumnStatistics(leaf.Path, leaf.Type, leaf.Entries.MaxRepetition > 0, leaf.Entries.Count - leaf.ValueCount);
        return count == 0 ? known : values switch
        {
            FixedVector<long> longs => known with { Integers = Range(longs.Values[..count]) },
            FixedVector<Int128> decimals => known with { Integers = Range(decimals.Values[..count]) },
            FixedVector<double> floats when leaf.Type.Kind == TypeKind.Float && Range(floats.Values[..count]) is var (min, max) =>
                known with { Floats = ((float)min, (float)max) },
            FixedVector<double> doubles => known with { Floats = Range(doubles.Values[..count]) },
            _ => known with { Bytes = Range((BytesVector)values, count) },
        };
    }

    public static Statistics ForFooter(ColumnStatistics known, PhysicalType type)
    {
        var footer = new Statistics { NullCount = known.NullCount };
        if (known.Integers is var (least, greatest))
            (footer.MinValue, footer.MaxValue) = (Encode(least, type), Encode(greatest, type));

        // The format asks for the zero that cannot exclude the other zero.
        if (known.Floats is var (low, high) && !double.IsNaN(low))
            (footer.MinValue, footer.MaxValue) = (Encode(low == 0 ? -0.0 : low, type), Encode(high == 0 ? 0.0 : high, type));
        if (known.Bytes is ({ Length: <= MaxBoundBytes } first, { Length: <= MaxBoundBytes } last))
            (footer.MinValue, footer.MaxValue) = (first, last);
        return footer;
    }

    private static byte[] Encode(double value, PhysicalType type) =>
        type == PhysicalType.FLOAT ? BitConverter.GetBytes((float)value) : BitConverter.GetBytes(value);

    private static byte[] Encode(Int128 value, PhysicalType type) => type switch
    {
        PhysicalType.BOOLEAN => [(byte)value],
        PhysicalType.INT32 => BitConverter.GetBytes((int)value),
        PhysicalType.INT64 => BitConverter.GetBytes((long)value),
        _ => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value)),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (T Min, T Max) Range<T>(ReadOnlySpan<T> values)
        where T : System.Numerics.INumber<T>
    {
        var (min, max) = (values[0], values[0]);
        foreach (var value in values)
            (min, max) = (T.Min(min, value), T.Max(max, value));
        return (min, max);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (byte[] Min, byte[] Max) Range(BytesVector values, int count)
    {
        ReadOnlySpan<byte> min = values[0], max = min;
        for (var row = 1; row < count; row++)
        {
            // The first byte settles nearly every comparison.
            var value = values[row];
            if (!value.IsEmpty && !min.IsEmpty && value[0] > min[0] && value[0] < max[0])
                continue;
            if (value.SequenceCompareTo(min) < 0)
                min = value;
            else if (value.SequenceCompareTo(max) > 0)
                max = value;
        }

        return (min.ToArray(), max.ToArray());
    }
}
