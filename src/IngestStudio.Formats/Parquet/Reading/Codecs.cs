using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Decompresses pages, whole or as far as their first bytes reach.</summary>
internal static class Codecs
{
    /// <summary>No valid input grows by more than this.</summary>
    public static long MaxRatio(CompressionCodec codec) => codec switch
    {
        CompressionCodec.SNAPPY => 32,
        CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW => 256,
        CompressionCodec.GZIP => 1100,
        CompressionCodec.ZSTD => 1 << 15,
        _ => int.MaxValue,
    };

    public static bool CanStopEarly(CompressionCodec codec) => codec is not (CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW);

    /// <summary>Returns how many bytes of <paramref name="output"/> were filled.</summary>
    public static int Decompress(CompressionCodec codec, ArraySegment<byte> input, Span<byte> output, bool isWhole)
    {
        switch (codec)
        {
            case CompressionCodec.UNCOMPRESSED:
                input.AsSpan(0, output.Length).CopyTo(output);
                return output.Length;
            case CompressionCodec.SNAPPY:
                // The library allocates whatever the block's first number says.
                Damage.Require(
                    !isWhole || Varint.Read(input, out _) == (ulong)output.Length, "A page disagrees with its header about its size.");
                return Snappy.Decompress(isWhole ? input : SnappyStart(input, output.Length), output);
            case CompressionCodec.GZIP:
                return Drain(new GZipStream(AsStream(input), CompressionMode.Decompress), output, isWhole);
            case CompressionCodec.BROTLI:
                return Drain(new BrotliStream(AsStream(input), CompressionMode.Decompress), output, isWhole);
            case CompressionCodec.ZSTD when isWhole:
                using (var zstd = new ZstdSharp.Decompressor())
                    return zstd.Unwrap(input, output);
            case CompressionCodec.ZSTD:
                return Drain(new ZstdSharp.DecompressionStream(AsStream(input), checkEndOfStream: false), output, isWhole);
            case CompressionCodec.LZ4 when TryHadoopLz4(input, output):
                return output.Length;
            case CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW:
                return LZ4Codec.Decode(input, output);
            default:
                throw new NotSupportedException($"The compression {codec} is not supported.");
        }
    }

    private static MemoryStream AsStream(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count);

    private static int Drain(Stream stream, Span<byte> output, bool isWhole)
    {
        var filled = 0;
        try
        {
            while (filled < output.Length && stream.Read(output[filled..]) is > 0 and var count)
                filled += count;

            // Only reading on makes sure that gzip compares its checksum, and shows a page that is longer than stated.
            filled += isWhole && stream.ReadByte() >= 0 ? 1 : 0;
        }
        catch (InvalidDataException)
        {
            // The start of a page is a truncated stream by design. Real damage shows once the page is read whole.
            Damage.Require(!isWhole, "A page does not decompress to what was stored.");
        }
        finally
        {
            stream.Dispose();
        }

        return filled;
    }

    /// <summary>
    /// Hadoop writes the size of a block, then its parts, each after its stored size. Others use the same codec number for bare LZ4.
    /// </summary>
    private static bool TryHadoopLz4(ReadOnlySpan<byte> input, Span<byte> output)
    {
        while (BinaryPrimitives.TryReadUInt32BigEndian(input, out var length) && length <= output.Length)
        {
            input = input[4..];
            for (var block = output[..(int)length]; !block.IsEmpty;)
            {
                if (!BinaryPrimitives.TryReadUInt32BigEndian(input, out var stored) || stored > input.Length - 4
                    || LZ4Codec.Decode(input.Slice(4, (int)stored), block) is not (> 0 and var filled))
                {
                    return false;
                }

                input = input[(4 + (int)stored)..];
                block = block[filled..];
            }

            output = output[(int)length..];
        }

        return input.IsEmpty && output.IsEmpty;
    }

    /// <summary>Makes a valid Snappy block of the leading elements that are complete and fit the output.</summary>
    private static byte[] SnappyStart(ReadOnlySpan<byte> input, int maxOutput)
    {
        Varint.Read(input, out var first);
        var (end, produced) = (first, 0);
        while (end + 5 <= input.Length)
        {
            var (kind, size) = (input[end] & 3, input[end] >> 2);
            var lengthBytes = kind == 0 ? Math.Max(0, size - 59) : 0;
            var length = kind == 1 ? (size & 7) + 4
                : lengthBytes == 0 ? size + 1
                : (BinaryPrimitives.ReadUInt32LittleEndian(input[(end + 1)..]) & ((1L << (8 * lengthBytes)) - 1)) + 1;
            var stored = 1 + (kind == 0 ? lengthBytes + length : 1 << (kind - 1));
            if (end + stored > input.Length || produced + length > maxOutput)
                break;
            (end, produced) = (end + (int)stored, produced + (int)length);
        }

        using var block = new MemoryStream();
        using var writer = new BinaryWriter(block);
        writer.Write7BitEncodedInt(produced);
        writer.Write(input[first..end]);
        return block.ToArray();
    }
}
