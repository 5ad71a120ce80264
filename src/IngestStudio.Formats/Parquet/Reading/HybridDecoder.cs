using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Reads Parquet's mix of repeated runs and bit-packed groups: levels, dictionary indexes and booleans.</summary>
internal sealed class HybridDecoder(Page page, int position, int end, int width)
{
    private int _position = position;
    private long _left;
    private long _packedBit = -1;
    private int _repeated;

    /// <summary>For the form that starts with its length. Moves <paramref name="position"/> past it.</summary>
    public static HybridDecoder AfterLength(Page page, ref int position, int width)
    {
        var length = page.ReadInt32(ref position);
        Damage.Require(length >= 0 && length <= page.Length - position, "A page ends before its levels do.");
        position += length;
        return new HybridDecoder(page, position - length, position, width);
    }

    /// <summary>
    /// Reads values of <paramref name="width"/> bits, the first of which starts <paramref name="bit"/> bits into the page.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack<T>(Page page, long bit, int width, Span<T> target)
        where T : IBinaryInteger<T>
    {
        var at = bit & 7;
        var bytes = page.PaddedSlice(checked((int)(bit >> 3)), (int)((at + ((long)target.Length * width) + 7) >> 3));
        var mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        for (var i = 0; i < target.Length; i++, at += width)
        {
            var word = width <= 56
                ? BinaryPrimitives.ReadUInt64LittleEndian(bytes[(int)(at >> 3)..]) >> (int)(at & 7)
                : (ulong)(BinaryPrimitives.ReadUInt128LittleEndian(bytes[(int)(at >> 3)..]) >> (int)(at & 7));
            target[i] = T.CreateTruncating(word & mask);
        }
    }

    /// <summary>Takes the next values if all are in one repeated run, which is far quicker than reading them.</summary>
    public bool TryTakeRun(int count, out int value)
    {
        while (_left == 0)
            BeginRun();
        value = _repeated;
        var isRun = _packedBit < 0 && _left >= count;
        _left -= isRun ? count : 0;
        return isRun;
    }

    /// <returns>The largest value, taken as unsigned.</returns>
    public uint Read(Span<int> target)
    {
        var largest = 0u;
        while (!target.IsEmpty)
        {
            while (_left == 0)
                BeginRun();
            var count = (int)Math.Min(_left, target.Length);
            if (_packedBit < 0)
            {
                VectorCopy.Fill(target[..count], _repeated);
                largest = Math.Max(largest, (uint)_repeated);
            }
            else
            {
                largest = Math.Max(largest, UnpackNarrow(target[..count]));
                _packedBit += (long)count * width;
            }

            _left -= count;
            target = target[count..];
        }

        return largest;
    }

    /// <summary>The innermost loop of reading. It is not generic, so it is compiled ahead, and its bounds are checked once.</summary>
    private uint UnpackNarrow(Span<int> target)
    {
        var (at, step) = ((nuint)(_packedBit & 7), (nuint)width);
        var length = (int)(((long)at + ((long)target.Length * width) + 7) >> 3);
        ref var bytes = ref MemoryMarshal.GetReference(page.PaddedSlice(checked((int)(_packedBit >> 3)), length));
        var (mask, largest) = ((1UL << width) - 1, 0u);
        var i = 0;

        // A word holds 57 bits whatever its first bit, so one load serves four narrow values.
        for (var bits = width; bits <= 14 && i + 4 <= target.Length; i += 4, at += 4 * step)
        {
            var word = Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref bytes, at >> 3)) >> (int)(at & 7);
            var (a, b) = ((uint)(word & mask), (uint)((word >>= bits) & mask));
            var (c, d) = ((uint)((word >>= bits) & mask), (uint)((word >> bits) & mask));
            ref var next = ref Unsafe.Add(ref MemoryMarshal.GetReference(target), i);
            (next, Unsafe.Add(ref next, 1), Unsafe.Add(ref next, 2), Unsafe.Add(ref next, 3)) = ((int)a, (int)b, (int)c, (int)d);
            if (a > largest || b > largest || c > largest || d > largest)
                largest = Math.Max(Math.Max(Math.Max(a, b), Math.Max(c, d)), largest);
        }

        for (; i < target.Length; i++, at += step)
        {
            var value = (uint)((Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref bytes, at >> 3)) >> (int)(at & 7)) & mask);
            target[i] = (int)value;
            if (value > largest)
                largest = value;
        }

        return largest;
    }

    private void BeginRun()
    {
        Damage.Require(_position < end && width <= 32, "A page has fewer values than its header says.");
        var header = checked((uint)page.ReadVarint(ref _position));
        if ((header & 1) == 1)
        {
            (_left, _packedBit) = (8L * (header >> 1), 8L * _position);
            _position = (int)Math.Min(end, _position + ((header >> 1) * width));
            return;
        }

        (_left, _packedBit, _repeated) = (header >> 1, -1, 0);
        for (var shift = 0; shift < width; shift += 8)
            _repeated |= page.Slice(_position++, 1)[0] << shift;
    }
}
