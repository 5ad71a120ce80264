using IngestStudio.Formats.Archives;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Excel;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Json;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Xml;
using IngestStudio.Lake;

namespace IngestStudio.Formats;

/// <summary>Picks a file's format by its content. Its name says nothing.</summary>
internal static class FileFormats
{
    private const int SignatureBytes = 4096;
    private const int MarkupBytes = 128 << 10;

    public static Dataset Open(LakeFile file, OpenContext context)
    {
        if (context.Options.Rules?.For(file) is { } saved)
        {
            context = context with { Options = context.Options.Over(saved) };
            context.Options.Validate();
        }

        return file.ReadRange(0, SignatureBytes) switch
        {
            var start when IsParquet(start) => ParquetDataset.Open(file),
            [0x1F, 0x8B, ..] => OpenText(PackedContent.Gzip(file), context),
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => OpenText(PackedContent.Zstd(file), context),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] =>
                ZipFiles.List(file) is { } entries ? OpenArchive(file, entries, context) : OpenWorkbook(file, context),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => OpenWorkbook(file, context),
            _ => OpenText(new FileContent(file), context),
        };
    }

    // A header could start with PAR1 too, but no control character would follow.
    private static bool IsParquet(ReadOnlySpan<byte> start) =>
        (start.StartsWith("PAR1"u8) || start.StartsWith("PARE"u8))
            && start is [_, _, _, _, < (byte)' ' and not ((byte)'\t' or (byte)'\r' or (byte)'\n'), ..];

    private static Dataset OpenArchive(LakeFile file, List<FileContent> entries, OpenContext context)
    {
        var files = InParallel.Map(entries, entry => OpenText(entry, context.Among(entries.Count)), context.Cancellation);
        return files is [var only]
            ? only
            : new FolderDataset(file.ToString(), files, PartitionFolders.Of(entries.Select(_ => LakePath.Root)), []);
    }

    private static DelimitedFile OpenWorkbook(LakeFile file, OpenContext context) => DelimitedFile.Open(
        SheetContent.Open(file, context.Options.Sheet, context.Cancellation),
            context with { Options = SheetContent.Dialect(context.Options) });

    public static Dataset OpenText(FileContent content, OpenContext context)
    {
        var options = context.Options;
        var start = content.Read(0, SignatureBytes);
        if (Unsupported(start) is { } format)
        {
            throw ReadException.Unreadable(content.Name, content.Compression is null
                ? $"It is {format}, which cannot be read."
                : $"It holds {format}. Only text formats are read from within {content.Compression}.");
        }

        // Whoever names a delimiter knows that it is delimited text.
        var text = EncodingDetector.Detect(start, isWholeFile: false, options.Encoding).ToUtf8(start).Span;
        var mayBeMarkup = text[TextStart.OfMarkup(text)..] is [(byte)'{' or (byte)'[' or (byte)'<', ..] || text.IndexOf("\n{\""u8) >= 0;
        if (options.Delimiter is not null || !mayBeMarkup)
            return DelimitedFile.Open(content, context);

        var head = content.Read(0, MarkupBytes + 1);
        var encoding = EncodingDetector.Detect(head, head.Length <= MarkupBytes, options.Encoding);
        text = encoding.ToUtf8(head).Span;
        var source = JsonSource.Detect(content, encoding, text, head.Length <= MarkupBytes, options.RowTag) is { } json
            ? json with { Findings = [.. json.Findings, .. encoding.Remarks(content.Name)] }
            : (RecordSource?)XmlSource.Detect(content, encoding, text, options);
        return source is null ? DelimitedFile.Open(content, context) : RecordFile.Open(source, context);
    }

    private static string? Unsupported(ReadOnlySpan<byte> start) => start switch
    {
        _ when IsParquet(start) => "a Parquet file",
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] => "another archive or a workbook",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => "bzip2 data",
        [0xFD, (byte)'7', (byte)'z', ..] or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "xz or 7z data",
        [(byte)'O', (byte)'b', (byte)'j', 1, ..] => "an Avro file",
        [(byte)'O', (byte)'R', (byte)'C', _, 0, ..] => "an ORC file",
        [(byte)'%', (byte)'P', (byte)'D', (byte)'F', (byte)'-', ..] => "a PDF document",
        _ => start.Length > 262 && start[257..].StartsWith("ustar"u8) && start[99] == 0 ? "a tar archive" : null,
    };
}
