using System.IO.Hashing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles.Writing;
using IngestStudio.Formats.Reading;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Walks the pages of a leaf's chunks, and decodes the current one.</summary>
internal sealed class ChunkPages : IDisposable
{
    private readonly StoredType _stored;
    private readonly Levels _levels;
    private readonly ValueConverter _converter;
    private readonly bool _isPreview;
    private readonly FileWindow _window;
    private readonly FileWindow _dictionaryWindow;
    private readonly Page _page;
    private readonly Page _levelPage;
    private readonly Page _dictionaryPage;
    private readonly ColumnVector _dictionary;
    private ColumnMetaData _chunk = new();
    private long _nextPage;
    private int _dictionarySize;
    private ValueDecoder? _dictionaryValues;
    private (Encoding Encoding, int Start) _content;
    private ValueDecoder? _values;
    private HybridDecoder? _indexes;

    /// <param name="isPreview">Fetch as little as possible, instead of as seldom.</param>
    public ChunkPages(Stream file, FileField leaf, DataType type, bool isPreview, Action<FindingKind> report)
    {
        (_stored, _levels, _isPreview) = (leaf.Leaf!.Value.Stored, leaf.Levels, isPreview);
        (_converter, _dictionary) = (new ValueConverter(_stored, report), ColumnVector.Create(type));
        var (readAhead, firstFill) = isPreview ? (4 << 10, 8 << 10) : (256 << 10, 16 << 20);
        (_window, _dictionaryWindow) = (new FileWindow(file, readAhead), new FileWindow(file, 0));
        (_page, _levelPage, _dictionaryPage) = (new(_window, firstFill), new(_window, int.MaxValue), new(_dictionaryWindow, firstFill));
    }

    /// <summary>Entries of the chunk in pages not opened yet.</summary>
    public long EntriesAhead { get; private set; }

    public HybridDecoder? Definitions { get; private set; }

    public HybridDecoder? Repetitions { get; private set; }

    public void Begin(ColumnChunk chunk)
    {
        if (chunk.CryptoMetadata is not null)
            throw new NotSupportedException("The column is encrypted.");
        _chunk = chunk.MetaData ?? throw new InvalidDataException("The column chunk is not described.");

        // Writers use 0 for an offset that they do not have.
        var data = _chunk.DataPageOffset;
        _nextPage = _chunk.DictionaryPageOffset is long dictionary and > 0 && (dictionary < data || data == 0) ? dictionary : data;
        (_window.Horizon, EntriesAhead, _dictionarySize) = (_nextPage + _chunk.TotalCompressedSize, _chunk.NumValues, 0);
        _dictionary.Truncate(0);
    }

    /// <summary>Opens the next data page and returns the number of its entries, or 0 at the end of the chunk.</summary>
    public int NextPage()
    {
        while (EntriesAhead > 0)
        {
            var info = PageInfo.Read(_window, _nextPage);
            _nextPage = info.Offset + info.StoredLength;
            var isDictionary = info.Type == PageType.DICTIONARY_PAGE;
            Verify(info, isDictionary ? _dictionaryWindow : _window);
            if (isDictionary)
            {
                _dictionary.Truncate(0);
                _dictionaryPage.Open(info.Offset, info.StoredLength, info.Length, _chunk.Codec);
                (_dictionaryValues, _dictionarySize) = (ValueDecoder.Create(Encoding.PLAIN, _stored, _dictionaryPage, 0), info.Entries);
            }
            else if (info is { Type: PageType.DATA_PAGE or PageType.DATA_PAGE_V2, Entries: > 0 })
            {
                (_content, _values, _indexes) =
                    ((info.Encoding, info.Type == PageType.DATA_PAGE ? OpenVersion1(info) : OpenVersion2(info)), null, null);
                EntriesAhead -= info.Entries;
                return info.Entries;
            }
        }

        return 0;
    }

    /// <param name="scratch">As long as the number of values to read.</param>
    public void AppendValues(ColumnVector target, Span<int> scratch)
    {
        // A page of nulls may have no content at all, so decoders are made only for a value.
        if (scratch.IsEmpty)
            return;
        var (encoding, start) = _content;
        if (encoding is not (Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY))
        {
            _converter.Append(target, _values ??= ValueDecoder.Create(encoding, _stored, _page, start), scratch.Length);
            return;
        }

        _indexes ??= new HybridDecoder(_page, start + 1, _page.Length, _page.Slice(start, 1)[0]);
        var repeated = 0;
        var isRun = target is FixedVector<long> && _indexes.TryTakeRun(scratch.Length, out repeated);
        for (var largest = isRun ? (uint)repeated : _indexes.Read(scratch); largest >= _dictionary.Count;)
        {
            Damage.Require(_dictionary.Count < _dictionarySize, "A value is not in the column's dictionary.");
            var step = _isPreview ? 64 + (_dictionary.Count / 4) : 1 << 16;
            _converter.Append(_dictionary, _dictionaryValues!, Math.Min(step, _dictionarySize - _dictionary.Count));
        }

        if (isRun)
            VectorCopy.Fill(((FixedVector<long>)target).AppendMany(scratch.Length), ((FixedVector<long>)_dictionary)[repeated]);
        else
            VectorCopy.Gather(target, _dictionary, scratch);
    }

    public void Dispose()
    {
        _window.Dispose();
        _dictionaryWindow.Dispose();
        _page.Dispose();
        _levelPage.Dispose();
        _dictionaryPage.Dispose();
    }

    private void Verify(PageInfo info, FileWindow window)
    {
        if (info.Checksum is { } expected && !_isPreview)
        {
            Damage.Require(
                Crc32.HashToUInt32(window.Read(info.Offset, info.StoredLength)) == (uint)expected, "A page does not match its checksum.");
        }
    }

    /// <summary>Returns where the values start.</summary>
    private int OpenVersion1(PageInfo info)
    {
        _page.Open(info.Offset, info.StoredLength, info.Length, _chunk.Codec);
        var position = 0;
        Repetitions = Next(_levels.Repetition, info.RepetitionEncoding);
        Definitions = Next(_levels.Defined, info.DefinitionEncoding);
        return position;

        HybridDecoder? Next(int max, Encoding encoding) => max == 0 ? null
            : encoding == Encoding.BIT_PACKED ? throw new NotSupportedException("BIT_PACKED levels are not supported.")
            : HybridDecoder.AfterLength(_page, ref position, HybridEncoder.WidthOf(max));
    }

    private int OpenVersion2(PageInfo info)
    {
        var levelBytes = checked(info.RepetitionBytes + info.DefinitionBytes);
        _levelPage.Open(info.Offset, levelBytes, levelBytes, CompressionCodec.UNCOMPRESSED).Slice(0, levelBytes);
        Repetitions = Between(0, info.RepetitionBytes, _levels.Repetition);
        Definitions = Between(info.RepetitionBytes, levelBytes, _levels.Defined);
        var codec = info.IsCompressed ? _chunk.Codec : CompressionCodec.UNCOMPRESSED;
        _page.Open(info.Offset + levelBytes, info.StoredLength - levelBytes, info.Length - levelBytes, codec);
        return 0;

        HybridDecoder? Between(int start, int end, int max) => max == 0 ? null : new(_levelPage, start, end, HybridEncoder.WidthOf(max));
    }
}
