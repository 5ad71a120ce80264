using System.Buffers;
using System.Text;

namespace IngestStudio.Formats.Delimited.Scanning;

/// <summary>
/// Splits one record in any dialect. It does what CsvHelper cannot: long delimiters, other row terminators, escapes beside
/// quotes, and confining a bad quote to its own row. Not safe for use by several threads.
/// </summary>
internal sealed class RecordScanner
{
    private const int RowsThatProveAnUnclosedQuote = 20;

    private readonly byte[] _delimiter;
    private readonly byte[] _unpaddedDelimiter;
    private readonly byte[]? _terminator;
    private readonly int _quote;
    private readonly int _escape;
    private readonly int _width;
    private readonly SearchValues<byte> _stops;

    /// <param name="width">The table's number of fields if known, which helps to tell an unclosed quote from a long value.</param>
    public RecordScanner(Dialect dialect, int width = 0)
    {
        (Dialect, _width) = (dialect, width);
        _delimiter = Encoding.UTF8.GetBytes(dialect.Delimiter);
        _unpaddedDelimiter = Encoding.UTF8.GetBytes(dialect.Delimiter.TrimEnd(' '));
        _terminator = dialect.RowTerminator is null ? null : Encoding.UTF8.GetBytes(dialect.RowTerminator);
        (_quote, _escape) = (dialect.Quote ?? -1, dialect.Escape ?? -1);
        int[] stops = ['\r', '\n', _quote, _escape, _delimiter is [var first, ..] ? first : -1, _terminator?[0] ?? -1];
        _stops = SearchValues.Create([.. stops.Where(stop => stop >= 0).Select(stop => (byte)stop)]);
    }

    private enum Ending
    {
        None,
        NeedsMore,
        Field,
        Record,
    }

    public Dialect Dialect { get; }

    public FieldBuffer Fields { get; } = new();

    public static int CountLineBreaks(ReadOnlySpan<byte> text) =>
        text.ContainsAny((byte)'\r', (byte)'\n') ? text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8) : 0;

    /// <summary>Reads the record at the start of <paramref name="text"/> into <see cref="Fields"/>. Null if it needs more text.</summary>
    /// <param name="quotesSpanLines">False makes a quote that is open at the end of its line an unclosed one.</param>
    public RecordExtent? Scan(ReadOnlySpan<byte> text, bool isFinal, bool quotesSpanLines = true)
    {
        var extent = ScanFields(text, isFinal, quotesSpanLines);
        if (!Dialect.QuotesRows || extent is not { } outer || Fields.Count != 1 || !Fields.IsQuoted(0))
            return extent;
        var inner = ScanFields([.. Fields[0]], isFinal: true, quotesSpanLines: true)!.Value;
        return outer with { Defect = inner.Consumed == inner.Length ? inner.Defect : QuoteDefect.Stray };
    }

    private RecordExtent? ScanFields(ReadOnlySpan<byte> text, bool isFinal, bool quotesSpanLines)
    {
        Fields.Clear();
        var (position, defect, looseQuotes) = (0, QuoteDefect.None, 0);
        while (true)
        {
            while (Dialect.CollapsesSpaces && position < text.Length && text[position] == ' ')
                position++;
            var (start, ending, mark, isQuoted) = (position, Ending.None, 0, false);
            if (OpeningQuote(text, position) is >= 0 and var open)
            {
                ending = ScanQuoted(text, open, isFinal, quotesSpanLines
                    && defect == QuoteDefect.None, ref position, out mark, out var fault);
                isQuoted = ending != Ending.None;
                defect = defect == QuoteDefect.None && open == start ? fault : defect;
            }

            if (!isQuoted)
            {
                Fields.RestartField();
                ending = ScanUnquoted(text, isFinal, ref position, out mark, ref looseQuotes);
            }

            if (ending == Ending.NeedsMore)
                return null;
            if (Dialect.FusedKeyLength is > 0 and var key && Fields.Count + 1 == Dialect.RowWidth && ending == Ending.Field && !isQuoted
                && Fields.Pending >= key)
            {
                Fields.Unwrite(key);
                (position, mark) = (position - key, 0);
            }

            if (!(Dialect.CollapsesSpaces && ending == Ending.Record && position == start && Fields.Count > 0))
                Fields.EndField(isQuoted);
            if (ending == Ending.Record || Fields.Count == Dialect.RowWidth)
            {
                return new RecordExtent(position, position + mark, _terminator is null
                    ? CountLineBreaks(text[..position])
                    : 0, defect, looseQuotes);
            }

            position += mark;
        }
    }

    public TextRecord ToRecord(ReadOnlySpan<byte> text, RecordExtent extent) =>
        new(Encoding.UTF8.GetString(text[..extent.Length]), Fields.ToFields(), extent,
            Encoding.UTF8.GetString(text[extent.Length..extent.Consumed]));

    /// <summary>The records of a text that is complete.</summary>
    public IEnumerable<TextRecord> Parse(ReadOnlyMemory<byte> text)
    {
        while (!text.IsEmpty)
        {
            var extent = Scan(text.Span, isFinal: true)!.Value;
            yield return ToRecord(text.Span, extent);
            text = text[extent.Consumed..];
        }
    }

    /// <summary>The text as exactly one record without a quote defect, or null.</summary>
    public TextRecord? ParseOne(string text) =>
        Parse(Encoding.UTF8.GetBytes(text)).Take(2).ToList() is [{ IsSound: true } record] ? record : null;

    /// <summary>Spaces before a quote, as in <c>a, "b"</c>, are padding.</summary>
    private int OpeningQuote(ReadOnlySpan<byte> text, int position)
    {
        while (position < text.Length && text[position] == ' ' && _delimiter is not [(byte)' ', ..] && _terminator is not [(byte)' ', ..])
            position++;
        return position < text.Length && text[position] == _quote ? position : -1;
    }

    private Ending ScanUnquoted(ReadOnlySpan<byte> text, bool isFinal, ref int position, out int mark, ref int looseQuotes)
    {
        var hasQuote = false;
        while (true)
        {
            var run = text[position..].IndexOfAny(_stops) is >= 0 and var stop ? stop : text.Length - position;
            Fields.Write(text.Slice(position, run));
            position += run;
            if (EndingAt(text[position..], isFinal, out mark) is not Ending.None and var ending)
            {
                looseQuotes += hasQuote ? 1 : 0;
                return ending;
            }

            hasQuote |= text[position] == _quote;
            var escaped = text[position] == _escape ? EscapedLength(text[(position + 1)..]) : 0;
            Fields.Write(escaped > 0 ? text.Slice(position + 1, escaped) : text.Slice(position, 1));
            position += escaped + 1;
        }
    }

    /// <summary>Gives <see cref="Ending.None"/> and leaves the position alone if the quote does not start a proper quoted field.</summary>
    private Ending ScanQuoted(
        ReadOnlySpan<byte> text, int open, bool isFinal, bool spansLines, ref int position, out int mark, out QuoteDefect defect)
    {
        (mark, defect) = (0, QuoteDefect.Unclosed);
        var at = open + 1;
        while (text[at..].IndexOfAny((byte)_quote, (byte)(_escape < 0 ? _quote : _escape)) is >= 0 and var run)
        {
            if (!spansLines && CrossesRows(text.Slice(at, run)))
                return Ending.None;
            Fields.Write(text.Slice(at, run));
            at += run;
            var next = at + 1 < text.Length ? text[at + 1] : -2;
            if (next == _quote || (text[at] == _escape && next == _escape))
            {
                Fields.Write(text.Slice(at + 1, 1));
                at += 2;
            }
            else if (text[at] == _escape)
            {
                Fields.Write(text.Slice(at++, 1));
            }
            else
            {
                var close = at++;
                Ending ending;
                while ((ending = EndingAt(text[at..], isFinal, out mark)) == Ending.None && text[at] == ' ')
                    at++;
                if (SwallowsRows(text[open..close]))
                    return Ending.None;
                defect = ending != Ending.None ? QuoteDefect.None : CrossesRows(text[open..close])
                    ? QuoteDefect.Unclosed : QuoteDefect.Stray;
                position = ending == Ending.None ? position : at;
                return ending;
            }
        }

        return isFinal || (!spansLines && CrossesRows(text[at..])) || SwallowsRows(text[open..]) ? Ending.None : Ending.NeedsMore;
    }

    private bool CrossesRows(ReadOnlySpan<byte> text) =>
        _terminator is null ? text.ContainsAny((byte)'\r', (byte)'\n') : text.IndexOf(_terminator) >= 0;

    /// <summary>
    /// Whether the lines inside a quoted field are whole rows of the table, so that its quote was never meant to open one.
    /// </summary>
    private bool SwallowsRows(ReadOnlySpan<byte> quoted)
    {
        if (_width < 2 || _terminator is not null || _delimiter.Length == 0)
            return false;
        var rows = 0;
        quoted = quoted[(quoted.IndexOfAny((byte)'\r', (byte)'\n') + 1)..];
        while (rows < RowsThatProveAnUnclosedQuote && quoted.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var end)
        {
            if (end > 0 && quoted[..end].Count(_delimiter) != _width - 1)
                return false;
            rows += end > 0 ? 1 : 0;
            quoted = quoted[(end + 1)..];
        }

        return rows >= (_width > 2 ? 2 : RowsThatProveAnUnclosedQuote);
    }

    private int EscapedLength(ReadOnlySpan<byte> rest) => rest switch
    {
        [(byte)'\r', (byte)'\n', ..] => 2,
        [var next, ..] when next == _quote || next == _escape || next is (byte)'\r' or (byte)'\n' => 1,
        _ when _terminator is not null && rest.StartsWith(_terminator) => _terminator.Length,
        _ => rest.StartsWith(_delimiter) ? _delimiter.Length : 0,
    };

    private Ending EndingAt(ReadOnlySpan<byte> rest, bool isFinal, out int mark)
    {
        mark = 0;
        if (!isFinal && rest.Length < Math.Max(_delimiter.Length, _terminator?.Length ?? 0) + 3)
            return Ending.NeedsMore;
        var isDelimiter = _delimiter.Length > 0 && rest.StartsWith(_delimiter);
        if (_terminator is not null && rest.StartsWith(_terminator) && !(isDelimiter && _delimiter.Length > _terminator.Length))
        {
            mark = _terminator.Length + LineEndLength(rest[_terminator.Length..]);
            return Ending.Record;
        }

        // The space of a delimiter such as ", " is often left out where no plain value follows.
        var isCutDelimiter = !isDelimiter && _unpaddedDelimiter.Length > 0 && _unpaddedDelimiter.Length < _delimiter.Length
            && rest.StartsWith(_unpaddedDelimiter) && rest[_unpaddedDelimiter.Length..] is var after
            && (after is [] or [(byte)'\r' or (byte)'\n', ..] || after[0] == _quote || after[0] == _delimiter[0]);
        if (isDelimiter || isCutDelimiter)
        {
            mark = isDelimiter ? _delimiter.Length : _unpaddedDelimiter.Length;
            return Ending.Field;
        }

        // With a terminator of its own, a file's only line end that is not data is the one an editor adds last.
        mark = LineEndLength(rest);
        return mark == rest.Length || (mark > 0 && _terminator is null) ? Ending.Record : Ending.None;
    }

    public static int LineEndLength(ReadOnlySpan<byte> rest) => rest switch
    {
        [(byte)'\r', (byte)'\n', ..] => 2,
        [(byte)'\r' or (byte)'\n', ..] => 1,
        _ => 0,
    };
}
