using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>The header of any kind of page, with the position of the content that follows it.</summary>
internal sealed class PageInfo
{
    private const int UsualHeaderBytes = 512;
    private const int MaxHeaderBytes = 16 << 20;

    public PageType Type { get; private set; }

    public long Offset { get; private set; }

    public int Length { get; private set; } = -1;

    public int StoredLength { get; private set; } = -1;

    public int? Checksum { get; private set; }

    /// <summary>Values and nulls together.</summary>
    public int Entries { get; private set; }

    public Encoding Encoding { get; private set; }

    public Encoding DefinitionEncoding { get; private set; } = Encoding.RLE;

    public Encoding RepetitionEncoding { get; private set; } = Encoding.RLE;

    public int DefinitionBytes { get; private set; }

    public int RepetitionBytes { get; private set; }

    public bool IsCompressed { get; private set; } = true;

    public static PageInfo Read(FileWindow window, long offset)
    {
        // A header does not say how long it is, and statistics can make it long.
        for (var length = UsualHeaderBytes; ; length *= 8)
        {
            var thrift = new ThriftReader(window.Read(offset, (int)Math.Clamp(window.FileLength - offset, 0, length)));
            try
            {
                var page = thrift.Struct(new PageInfo(), (header, id) => header.ReadField(thrift, id));
                page.Offset = offset + thrift.Position;

                // A zero byte is a well-formed, empty header, so a wiped page would otherwise be passed over.
                Damage.Require(page is { Entries: >= 0, Length: >= 0, StoredLength: >= 0, DefinitionBytes: >= 0, RepetitionBytes: >= 0 },
                    "A page has no valid header.");
                return page;
            }
            catch (EndOfStreamException) when (length < MaxHeaderBytes && length < window.FileLength - offset)
            {
                // Try again with more.
            }
        }
    }

    private void ReadField(ThriftReader thrift, int id) => _ = id switch
    {
        1 => Type = (PageType)thrift.Int(),
        2 => Length = thrift.Int(),
        3 => StoredLength = thrift.Int(),
        4 => Checksum = thrift.Int(),
        5 or 7 or 8 => thrift.Struct(this, (page, part) => page.ReadDetail(thrift, id, part)),
        _ => default(object),
    };

    /// <param name="kind">5 for a data page, 7 for a dictionary, 8 for a version 2 data page.</param>
    private void ReadDetail(ThriftReader thrift, int kind, int id) => _ = (kind, id) switch
    {
        (_, 1) => Entries = thrift.Int(),
        (5 or 7, 2) or (8, 4) => Encoding = (Encoding)thrift.Int(),
        (5, 3) => DefinitionEncoding = (Encoding)thrift.Int(),
        (5, 4) => RepetitionEncoding = (Encoding)thrift.Int(),
        (8, 5) => DefinitionBytes = thrift.Int(),
        (8, 6) => RepetitionBytes = thrift.Int(),
        (8, 7) => IsCompressed = thrift.Bool(),
        _ => default(object),
    };
}
