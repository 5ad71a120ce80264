using System.Text;
using IngestStudio.Formats;
using IngestStudio.Formats.Archives;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Query.TSql;

/// <summary>The rows of one delimited file from its stated first row on, and the likely cause when one does not fit.</summary>
internal sealed class StatedRows : IDisposable
{
    private const int HeadBytes = 4096;
    private const int LongestRawText = 4000;

    private readonly FileContent _content;
    private readonly StatedFormat _format;
    private readonly int _width;
    private readonly Lazy<string> _advice;
    private long _rows;

    /// <param name="width">How many fields are expected.</param>
    public StatedRows(LakeFile file, StatedFormat format, int width)
    {
        (_format, _width, _advice) = (format, width, new(Advise));
        _content = file.ReadRange(0, 2) is [0x1F, 0x8B] ? PackedContent.Gzip(file) : new FileContent(file);
        var head = _content.Read(0, HeadBytes);
        if (head.AsSpan().StartsWith("PAR1\u0015"u8))
            throw ReadException.Unreadable(file, "It is a Parquet file, not delimited text: set the format to PARQUET.");
        var hasMark = head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..];
        var encoding = EncodingDetector.Detect(head, head.Length < HeadBytes, hasMark ? null : format.Encoding ?? "utf-8");

        // A quote that is also the terminator is how scripts ask for whole lines.
        char? quote = format.Quote is [var mark] && format.Quote != format.FieldTerminator ? mark : null;
        var dialect = new Dialect(format.FieldTerminator == format.RowTerminator ? "" : format.FieldTerminator, quote,
            format.Escape is [var escape] ? escape : null)
        {
            RowTerminator = format.RowTerminator is "\n" or "\r\n" or "\r" ? null : format.RowTerminator,
        };
        Cursor = new RecordCursor(
            _content.Name, new TextWindow(_content.OpenAt(encoding.MarkLength), encoding, encoding.MarkLength), dialect, width);
        try
        {
            for (var row = 1; row < format.FirstRow && Cursor.Next(); row++)
            {
                // With a wrong terminator the whole file is one row, and skipping it would leave nothing to fail on.
                if (dialect.RowTerminator is { } end && Cursor.Raw.Trim("\r\n"u8).Contains((byte)'\n')
                    && Cursor.Raw.IndexOf(Encoding.UTF8.GetBytes(end)) < 0)
                {
                    throw Misfit(FindingKind.OtherDelimiter, $"The file has no row terminator '{Marks.Spell(end)}'.");
                }
            }

            Header = format.HasHeader && Cursor.Next() ? Fields() : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public RecordCursor Cursor { get; }

    public string[]? Header { get; }

    /// <summary>Sentences on how the file differs from what was stated, each after a space. Judged by the row that is current.</summary>
    public string Advice => _advice.Value;

    public long BytesRead => _content.StoredPosition(Cursor.Window.Source);

    /// <summary>Passes over empty lines.</summary>
    public bool Next()
    {
        while (Cursor.Next())
        {
            if (!Cursor.Raw.Trim("\r\n"u8).IsEmpty)
            {
                _rows++;
                return true;
            }
        }

        return false;
    }

    public string[] Fields() => [.. Enumerable.Range(0, Cursor.FieldCount).Select(i => Encoding.UTF8.GetString(Cursor[i]))];

    public ReadException Misfit(FindingKind kind, string fault) => new(Describe(kind, fault) with { Effect = FindingEffect.Fatal });

    public Finding Describe(FindingKind kind, string fault)
    {
        var advice = _advice.Value.Length == 0 && kind == FindingKind.WrongType && _rows == 1
            && _format is { FirstRow: 1, HasHeader: false }
            ? " If the first row is a header, set the first row to 2."
            : _advice.Value;
        return Rejection(kind, fault + advice);
    }

    /// <summary>The current row, without a search for the cause.</summary>
    public Finding Rejection(FindingKind kind, string fault) => new(kind, FindingEffect.Rejected, _content.Name, fault)
    {
        Line = Cursor.Line,
        ByteOffset = Cursor.Window.Offset,
        RawText = Encoding.UTF8.GetString(Cursor.Raw[..Math.Min(Cursor.Raw.Length, LongestRawText)]),
    };

    public void Dispose() => Cursor.Dispose();

    private static string RowAdvice(string mark) => $" The rows seem to end with '{Marks.Spell(mark)}': set the row terminator.";

    /// <summary>A character that cuts the current row into several of just the expected width.</summary>
    private string? MarkBetweenRows()
    {
        var text = Encoding.UTF8.GetString(Cursor.Raw[..Math.Min(Cursor.Raw.Length, LongestRawText)]);
        return _width < 2 ? null : text.Where(character => !char.IsLetterOrDigit(character)).Distinct().Select(character => $"{character}")
            .FirstOrDefault(mark => text.Split(mark)[..^1] is [_, _, ..] rows
                && Array.TrueForAll(rows, row => row.Split(_format.FieldTerminator).Length == _width));
    }

    /// <summary>Compares what was stated with what detection finds.</summary>
    private string Advise()
    {
        if (MarkBetweenRows() is { } mark)
            return RowAdvice(mark);
        Dataset detected;
        try
        {
            detected = FileDatasets.Open(_content.File, ReadOptions.Detect, default);
        }
        catch (StudioException)
        {
            return "";
        }

        if (detected.Settings is not { } found)
            return $" The file seems to be {detected.Format}, not delimited text.";
        var causes = new List<string>();
        var (fields, rows) = (found.Delimiter.Value, found.RowTerminator.Value);
        if (rows.Length > 0
            && (rows.Trim('\r', '\n').Length == 0 ? Cursor.Dialect.RowTerminator is not null : rows != Cursor.Dialect.RowTerminator))
        {
            causes.Add(RowAdvice(rows));
        }

        if (fields.Length > 0 && fields != _format.FieldTerminator && (detected.Schema.Count >= Math.Max(2, _width) || causes.Count > 0))
            causes.Add($" The fields seem to end with '{Marks.Spell(fields)}': set the field terminator.");
        if (_format.Encoding is null && found.Encoding.Value != "utf-8" && !Cursor.Window.IsValid(Cursor.Raw))
            causes.Add($" The text seems to be {found.Encoding.Value}: set the encoding or code page.");
        if (found.Quote.Value is [var quote] && found.Quote.Value != _format.Quote && Cursor.Raw.Contains((byte)quote))
            causes.Add($" The fields seem to be quoted with {quote}: set the quote or string delimiter.");
        if (detected.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal)
            causes.Add($" {fatal.Message}");
        return string.Concat(causes);
    }
}
