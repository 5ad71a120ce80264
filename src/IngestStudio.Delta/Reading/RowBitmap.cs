using System.Buffers.Binary;
using System.Collections;

namespace IngestStudio.Delta;

/// <summary>A set of row numbers, read from a serialized array of Roaring bitmaps. It takes at most a bit per row of the file.</summary>
internal sealed class RowBitmap
{
    private const int PortableMagic = 1681511377;
    private const int NativeMagic = 1681511376;
    private const int CookieWithRuns = 12347;
    private const int CookieWithoutRuns = 12346;
    private const int BlockRows = 1 << 16;
    private const int MostListedRows = 4096;

    private readonly Dictionary<long, BitArray> _blocks = [];

    public RowBitmap(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var magic = reader.ReadInt32();
        var isBigEndian = BinaryPrimitives.ReverseEndianness(magic) == NativeMagic;
        if (magic is not (PortableMagic or NativeMagic) && !isBigEndian)
            throw new InvalidDataException("It does not start as a bitmap does.");
        var count = magic == PortableMagic ? reader.ReadInt64()
            : isBigEndian ? BinaryPrimitives.ReverseEndianness(reader.ReadInt32()) : reader.ReadInt32();
        for (var i = 0L; i < count; i++)
        {
            // The portable form puts the upper half of the row numbers before each bitmap, and the native form its size.
            var prefix = reader.ReadUInt32();
            ReadBitmap(reader, magic == PortableMagic ? prefix : i);
        }
    }

    public long Count { get; private set; }

    public bool Contains(long row) => _blocks.TryGetValue(row >> 16, out var block) && block[(ushort)row];

    private static BitArray ReadBlock(BinaryReader reader, int rows, bool hasRuns)
    {
        if (!hasRuns && rows > MostListedRows)
            return ReadBits(reader, BlockRows);
        var block = new BitArray(BlockRows);
        for (var left = hasRuns ? reader.ReadUInt16() : rows; left > 0; left--)
        {
            int row = reader.ReadUInt16();
            for (var last = row + (hasRuns ? reader.ReadUInt16() : 0); row <= last; row++)
                block[row] = true;
        }

        return block;
    }

    private static BitArray ReadBits(BinaryReader reader, int count)
    {
        var bytes = new byte[(count + 7) / 8];
        reader.BaseStream.ReadExactly(bytes);
        return new BitArray(bytes);
    }

    private void ReadBitmap(BinaryReader reader, long upperHalf)
    {
        var cookie = reader.ReadUInt32();
        var mayHaveRuns = (ushort)cookie == CookieWithRuns;
        var count = mayHaveRuns ? (int)(cookie >> 16) + 1 : reader.ReadInt32();
        if ((!mayHaveRuns && cookie != CookieWithoutRuns) || count is < 0 or > BlockRows)
            throw new InvalidDataException("A bitmap's header is not valid.");
        var runs = mayHaveRuns ? ReadBits(reader, count) : null;
        var blocks = Enumerable.Range(0, count).Select(_ => (Key: reader.ReadUInt16(), Rows: reader.ReadUInt16() + 1)).ToList();

        // The offsets serve only random access.
        if (!mayHaveRuns || count >= 4)
            reader.BaseStream.Position += 4L * count;
        foreach (var (i, (key, rows)) in blocks.Index())
        {
            _blocks[(upperHalf << 16) | key] = ReadBlock(reader, rows, runs?[i] == true);
            Count += rows;
        }
    }
}
