using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>
/// One page's content, fetched and decompressed only as far as it is looked at. Some writers put a
/// whole column chunk in one page, and a preview needs only its start.
/// </summary>
/// <param name="firstFill">How much to decompress at the first look.</param>
internal sealed class Page(FileWindow window, int firstFill) : IDisposable
{
    /// <summary>Readable bytes after any slice, so that bits can be unpacked a word at a time.</summary>
    public const int Padding = 16;

    private const int MaxLength = 1 << 30;

    private static readonly byte[] Zeros = new byte[Padding];

    private readonly PooledBytes _content = new();
    private CompressionCodec _codec;
    private long _offset;
    private int _storedLength;
    private int _available;

    public int Length { get; private set; }

    public Page Open(long offset, int storedLength, int length, CompressionCodec codec)
    {
        length = codec == CompressionCodec.UNCOMPRESSED ? storedLength : length;
        Damage.Require(
            storedLength >= 0 && length >= 0 && length <= Codecs.MaxRatio(codec) * storedLength, "A page has an impossible size.");
        if (length > MaxLength)
            throw new NotSupportedException("A page is larger than 1 GiB.");
        (_offset, _storedLength, Length, _codec, _available) = (offset, storedLength, length, codec, 0);
        return this;
    }

    /// <summary>Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Slice(int start, int length)
    {
        if ((long)start + length > _available)
            Fill((long)start + length);
        return _content.Array.AsSpan(start, length);
    }

    public ReadOnlySpan<byte> PaddedSlice(int start, int length) =>
        Slice(start, length).IsEmpty ? Zeros : _content.Array.AsSpan(start, length + Padding);

    public int ReadInt32(ref int position)
    {
        position += 4;
        return BinaryPrimitives.ReadInt32LittleEndian(Slice(position - 4, 4));
    }

    public ulong ReadVarint(ref int position)
    {
        var value = Varint.Read(Slice(position, Math.Min(Varint.MaxBytes, Length - position)), out var length);
        position += length;
        return value;
    }

    public void Dispose() => _content.Dispose();

    private void Fill(long needed)
    {
        Damage.Require(needed <= Length, "A page ends before its values do.");

        // Each round starts over. Doubling keeps the total linear, and keeps memory in step with what the page really holds.
        for (var target = Math.Max(firstFill, 2L * _available); _available < needed; target *= 2)
        {
            var isWhole = target >= Length || !Codecs.CanStopEarly(_codec);
            var length = isWhole ? Length : (int)target;
            var stored =
                window.Read(_offset, isWhole ? _storedLength : (int)Math.Min(_storedLength, (target * _storedLength / Length) + 256));
            _available = Codecs.Decompress(_codec, stored, _content.Reserve(length + Padding).AsSpan(0, length), isWhole);
            Damage.Require(!isWhole || _available == Length, "A page does not decompress to its stated size.");
        }
    }
}
