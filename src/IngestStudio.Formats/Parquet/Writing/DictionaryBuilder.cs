using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Finds the distinct values of a column chunk, and gives up early where a dictionary would not pay.</summary>
internal static class DictionaryBuilder
{
    private const int MaxEntries = 1 << 15;
    private const int MaxBytes = 1 << 20;

    // Values drawn from MaxEntries would have repeated some 250 times by the end of the sample.
    private const int Sample = 4096;
    private const int MaxDistinctInSample = Sample - 32;

    private const ulong Mixer = 0x9E3779B97F4A7C15;

    private interface IKeys
    {
        static abstract bool IsCostly { get; }

        ulong Hash(int row);

        bool AreEqual(int row, int other);
    }

    /// <summary>
    /// The distinct values in order of appearance, with each row's place among them in <paramref name="indexes"/>; or null.
    /// </summary>
    public static ColumnVector? TryBuild(ColumnVector values, Span<ushort> indexes)
    {
        var firstRows = values switch
        {
            { Type.Kind: TypeKind.Boolean } => null,
            FixedVector<long> longs => FirstRows(new NumberKeys(longs.Values), indexes),
            FixedVector<double> doubles => FirstRows(new NumberKeys(MemoryMarshal.Cast<double, long>(doubles.Values)), indexes),
            BytesVector bytes => FirstRows(new ByteKeys(bytes), indexes),
            _ => null,
        };
        if (firstRows is not { Length: > 0 } || (values is BytesVector texts && firstRows.Sum(row => (long)texts[row].Length) > MaxBytes))
            return null;
        var dictionary = ColumnVector.Create(values.Type);
        VectorCopy.Gather(dictionary, values, firstRows);
        return dictionary;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[]? FirstRows<TKeys>(TKeys keys, Span<ushort> indexes)
        where TKeys : IKeys, allows ref struct
    {
        var limit = Math.Min(MaxEntries, indexes.Length / 3);
        var bits = BitOperations.Log2((uint)limit | 1) + 2;

        // A slot holds one more than the first row with its value, so that zero means free.
        var slots = ArrayPool<int>.Shared.Rent(1 << bits);
        var firstRows = ArrayPool<int>.Shared.Rent(limit);
        Array.Clear(slots, 0, 1 << bits);
        int count = 0, row = 0;
        for (; row < indexes.Length; row++)
        {
            var slot = (int)((keys.Hash(row) * Mixer) >> (64 - bits));
            while (slots[slot] != 0 && !keys.AreEqual(row, slots[slot] - 1))
                slot = (slot + 1) & ((1 << bits) - 1);
            if (slots[slot] != 0)
            {
                indexes[row] = indexes[slots[slot] - 1];
                continue;
            }

            if (count == limit || (TKeys.IsCostly && count == MaxDistinctInSample && row < Sample))
                break;
            (slots[slot], firstRows[count], indexes[row]) = (row + 1, row, (ushort)count);
            count++;
        }

        var result = row == indexes.Length ? firstRows[..count] : null;
        ArrayPool<int>.Shared.Return(slots);
        ArrayPool<int>.Shared.Return(firstRows);
        return result;
    }

    private readonly ref struct NumberKeys(ReadOnlySpan<long> values) : IKeys
    {
        private readonly ReadOnlySpan<long> _values = values;

        // Counters differ for long and then come round again, and numbers are cheap enough to wait for that.
        public static bool IsCostly => false;

        public ulong Hash(int row) => (ulong)(_values[row] ^ (_values[row] >>> 32));

        public bool AreEqual(int row, int other) => _values[row] == _values[other];
    }

    private readonly struct ByteKeys(BytesVector values) : IKeys
    {
        public static bool IsCostly => true;

        public ulong Hash(int row)
        {
            var hash = default(HashCode);
            hash.AddBytes(values[row]);
            return (uint)hash.ToHashCode();
        }

        public bool AreEqual(int row, int other) => values[row].SequenceEqual(values[other]);
    }
}
