using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance.Buffers;
using IngestStudio.Formats.Columns;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Writes one leaf of a row group as version 1 pages, plain or with a dictionary: the forms that every engine reads.</summary>
internal static class ChunkWriter
{
    private const int PageEntries = 1 << 15;
    private const int PageBytes = 256 << 10;

    public static (ColumnMetaData Chunk, ColumnStatistics Statistics) Write(ParquetOutput output, ShreddedLeaf leaf)
    {
        using var indexes = SpanOwner<ushort>.Allocate(leaf.ValueCount);
        using var body = new ArrayPoolBufferWriter<byte>(2 * PageBytes);
        var dictionary = DictionaryBuilder.TryBuild(leaf.Values, indexes.Span);
        var encoding = dictionary is null ? Encoding.PLAIN : Encoding.PLAIN_DICTIONARY;
        var chunk = new ColumnMetaData
        {
            Type = SchemaElements.PhysicalTypeOf(leaf.Type),
            Encodings = [encoding, Encoding.RLE],
            PathInSchema = [.. leaf.Path],
            Codec = CompressionCodec.SNAPPY,
            NumValues = leaf.Entries.Count,
        };
        if (dictionary is not null)
        {
            chunk.DictionaryPageOffset = output.Position;
            PlainEncoder.Write(body, chunk.Type, dictionary, 0, dictionary.Count);
            var header = new DictionaryPageHeader { NumValues = dictionary.Count, Encoding = encoding };
            output.Write(new PageHeader { Type = PageType.DICTIONARY_PAGE, DictionaryPageHeader = header }, body.WrittenSpan, chunk);
        }

        chunk.DataPageOffset = output.Position;
        var entries = leaf.Entries;
        var entriesPerPage = EntriesPerPage(dictionary is null ? leaf.Values : null);
        for (int start = 0, firstValue = 0, end; start < entries.Count; start = end)
        {
            // Some readers need pages to begin with a row.
            end = Math.Min(entries.Count, start + entriesPerPage);
            while (end < entries.Count && entries.Repetitions?[end] > 0)
                end++;
            var values = entries.Definitions?.AsSpan(start..end).Count((ushort)entries.MaxDefinition) ?? end - start;
            body.Clear();
            WriteLevels(body, entries.Repetitions, start, end, entries.MaxRepetition);
            WriteLevels(body, entries.Definitions, start, end, entries.MaxDefinition);
            if (dictionary is null)
                PlainEncoder.Write(body, chunk.Type, leaf.Values, firstValue, values);
            else
                WriteIndexes(body, indexes.Span.Slice(firstValue, values), dictionary.Count);
            output.Write(DataPage(end - start, encoding), body.WrittenSpan, chunk);
            firstValue += values;
        }

        var statistics = ChunkStatistics.Measure(leaf, dictionary ?? leaf.Values, dictionary?.Count ?? leaf.ValueCount);
        chunk.Statistics = ChunkStatistics.ForFooter(statistics, chunk.Type);
        return (chunk, statistics);
    }

    private static int EntriesPerPage(ColumnVector? plain) =>
        plain is { Count: > 0 } ? (int)Math.Clamp(PageBytes / (plain.ByteSize / plain.Count), 1, PageEntries) : PageEntries;

    private static PageHeader DataPage(int entries, Encoding encoding) => new()
    {
        Type = PageType.DATA_PAGE,
        DataPageHeader = new()
        {
            NumValues = entries,
            Encoding = encoding,
            DefinitionLevelEncoding = Encoding.RLE,
            RepetitionLevelEncoding = Encoding.RLE
        },
    };

    private static void WriteLevels(ArrayPoolBufferWriter<byte> body, ushort[]? levels, int start, int end, int max)
    {
        if (max == 0)
            return;
        var lengthAt = body.WrittenCount;
        body.Write<byte>([0, 0, 0, 0]);
        if (levels is null)
            HybridEncoder.WriteRun(body, max, end - start, HybridEncoder.WidthOf(max));
        else
            HybridEncoder.Write(body, levels.AsSpan(start..end), HybridEncoder.WidthOf(max));
        BinaryPrimitives.WriteInt32LittleEndian(
            MemoryMarshal.AsMemory(body.WrittenMemory).Span[lengthAt..], body.WrittenCount - lengthAt - 4);
    }

    private static void WriteIndexes(ArrayPoolBufferWriter<byte> body, ReadOnlySpan<ushort> indexes, int dictionarySize)
    {
        var width = HybridEncoder.WidthOf(dictionarySize - 1);
        body.Write<byte>([(byte)width]);
        HybridEncoder.Write(body, indexes, width);
    }
}
