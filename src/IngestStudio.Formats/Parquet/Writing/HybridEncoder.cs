using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Parquet's mix of repeated runs and bit-packed groups of eight, for levels and dictionary indexes.</summary>
internal static class HybridEncoder
{
    private const int ShortestRun = 16;

    // The most that parquet-java packs under one header, so the most that every reader has met.
    private const int LongestPack = 63 * 8;

    public static int WidthOf(int maxValue) => BitOperations.Log2((uint)maxValue) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<ushort> values, int width)
    {
        var (packFrom, next) = (0, 0);
        while (next + ShortestRun <= values.Length)
        {
            var run = values[next] == values[next + ShortestRun - 1] ? values[next..].IndexOfAnyExcept(values[next]) : 0;
            run = run < 0 ? values.Length - next : run;
            if (run < ShortestRun)
            {
                next += 8;
                continue;
            }

            Pack(output, values[packFrom..next], width);
            WriteRun(output, values[next], run, width);
            packFrom = next += run;
        }

        Pack(output, values[packFrom..], width);
    }

    public static void WriteRun(IBufferWriter<byte> output, int value, int count, int width)
    {
        var target = output.GetSpan(16);
        var (length, header) = (0, (uint)count << 1);
        for (; header >= 0x80; header >>= 7)
            target[length++] = (byte)(header | 0x80);
        target[length++] = (byte)header;
        BinaryPrimitives.WriteInt32LittleEndian(target[length..], value);
        output.Advance(length + ((width + 7) / 8));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(IBufferWriter<byte> output, ReadOnlySpan<ushort> values, int width)
    {
        Span<ushort> padded = stackalloc ushort[8];
        while (!values.IsEmpty)
        {
            var groups = (Math.Min(values.Length, LongestPack) + 7) / 8;
            var target = output.GetSpan(1 + (groups * width) + 16);
            target[0] = (byte)((groups << 1) | 1);
            for (var group = 0; group < groups; group++)
            {
                if (values.Length < 8)
                    values.CopyTo(padded);
                var eight = values.Length < 8 ? padded : values;
                var bits = ((UInt128)PackFour(eight[4..], width) << (4 * width)) | PackFour(eight, width);
                BinaryPrimitives.WriteUInt128LittleEndian(target[(1 + (group * width))..], bits);
                values = values[Math.Min(8, values.Length)..];
            }

            output.Advance(1 + (groups * width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong PackFour(ReadOnlySpan<ushort> values, int width) =>
        ((ulong)values[3] << (3 * width)) | ((ulong)values[2] << (2 * width)) | ((ulong)values[1] << width) | values[0];
}
