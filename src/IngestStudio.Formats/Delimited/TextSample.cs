using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Delimited;

/// <summary>The start of a text file, after the lines that the user or a <c>sep=</c> hint says to skip: all that detection sees.</summary>
internal sealed record TextSample(string File, TextEncoding Encoding, byte[] Bytes, long Offset, long Line, bool IsWholeFile)
{
    private const int LongestRawText = 1000;

    public IReadOnlyList<Finding> Skipped { get; private init; } = [];

    public string? HintedDelimiter { get; private init; }

    public ReadOnlyMemory<byte> Utf8 => (Encoding with { MarkLength = 0 }).ToUtf8(Bytes);

    /// <param name="encoding">Null to detect it.</param>
    public static TextSample Read(FileContent content, ReadOptions options, int size, TextEncoding? encoding = null)
    {
        var head = content.Read(0, size + 1);
        encoding ??= EncodingDetector.Detect(head, head.Length <= size, options.Encoding);
        var start = encoding.Create().GetString(head, encoding.MarkLength, Math.Min(head.Length - encoding.MarkLength, 64))
            .Split('\r', '\n')[0];
        var hint = start.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var mark, .. var rest]
            && rest.All(c => c == mark || c == ',') ? $"{mark}" : null;
        var lines = Math.Max(options.SkipRows ?? 0, hint is null ? 0 : 1);
        var (offset, skipped) = lines == 0 ? (encoding.MarkLength, []) : SkipLines(content, encoding, options, lines, hint is not null);
        var isWhole = head.Length <= size;
        var bytes = isWhole || offset < size / 2 ? head[(int)Math.Min(offset, head.Length)..] : content.Read(offset, size / 2);
        return new TextSample(content.Name, encoding, bytes, offset, skipped.Count + 1, isWhole || bytes.Length < size / 2)
        {
            Skipped = skipped,
            HintedDelimiter = hint,
        };
    }

    /// <summary>Reads the sample from a byte offset within it. A record that its end cuts off is left out.</summary>
    public RecordCursor OpenCursor(Dialect dialect, int width, long offset, long line)
    {
        var stream = new MemoryStream(Bytes, writable: false) { Position = offset - Offset };
        var window = new TextWindow(stream, Encoding, offset) { Ceiling = IsWholeFile ? long.MaxValue : Offset + Bytes.Length };
        return new RecordCursor(File, window, dialect, width, line);
    }

    public static Finding SkippedLine(string file, FindingKind kind, long line, long offset, string raw)
    {
        var message = kind switch
        {
            FindingKind.SeparatorHint => "This line names the delimiter.",
            FindingKind.EmptyLine => "The line is empty.",
            FindingKind.Comment => "This line is a comment.",
            FindingKind.RepeatedHeader => "The header comes again here.",
            FindingKind.Subtotal => "This line is a total of other rows.",
            FindingKind.Footer => "This line is a footer below the table.",
            FindingKind.EndOfFileMark => "This is an end-of-file mark.",
            FindingKind.SecondTable => "Another table starts here, and nothing from here on is read. Skip the lines above to read it.",
            _ => "This line is a title above the table.",
        };
        return new Finding(kind, FindingEffect.Skipped, file, message)
        {
            Line = line,
            ByteOffset = offset,
            RawText = raw.Length > LongestRawText ? raw[..LongestRawText] : raw,
        };
    }

    private static (long Offset, List<Finding> Skipped) SkipLines(
        FileContent content, TextEncoding encoding, ReadOptions options, int count, bool hasHint)
    {
        var lines = new Dialect("", Quote: null) { RowTerminator = Dialect.TerminatorFor(options.RowTerminator) };
        var window = new TextWindow(content.OpenAt(encoding.MarkLength), encoding, encoding.MarkLength, chunk: 16 << 10);
        using var cursor = new RecordCursor(content.Name, window, lines, 1);
        var skipped = new List<Finding>();
        while (cursor.Next() && skipped.Count < count)
        {
            var kind = hasHint && skipped.Count == 0 ? FindingKind.SeparatorHint : FindingKind.Title;
            skipped.Add(SkippedLine(content.Name, kind, cursor.Line, window.Offset, System.Text.Encoding.UTF8.GetString(cursor.Raw)));
        }

        return (window.Offset, skipped);
    }
}
