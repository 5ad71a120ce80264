using System.Text;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Json;

/// <summary>Finds the records of a slice of JSON.</summary>
internal sealed class JsonRecordReader : RecordReader
{
    private readonly JsonSource _source;
    private readonly Slice _slice;
    private readonly ReadContext _context;
    private readonly TextWindow _window;
    private int _length;
    private long _line = 1;
    private int _indent;
    private bool _isInArray;
    private int _rejected;

    public JsonRecordReader(JsonSource source, Slice slice, ReadContext context)
    {
        (_source, _slice, _context) = (source, slice, context);
        var start = Math.Max(slice.Start, source.Encoding.MarkLength);
        _window = new TextWindow(source.Content.OpenAt(start), source.Encoding, start, slice.End, context.ChunkBytes)
        {
            Ceiling = context.CeilingFrom(start),
        };
        _isInArray = slice.Start > 0 && source.Layout >= JsonLayout.Array;
        _length = slice.Start == 0 ? source.Preamble : 0;
    }

    public override long Line => _line;

    public override long BytesRead => _source.Content.StoredPosition(_window.Source) - _slice.Start;

    public override bool Next()
    {
        while (End is null && FindStart())
        {
            if (_context.ByteBudget is { } budget && (_window.Offset - _slice.Start > budget || _rejected >= _context.BatchRows))
                return Stop(StopReason.BudgetSpent);
            var fault = _source.Layout == JsonLayout.Lines ? ParseLine() : ParseValue();
            if (End is not null)
                return false;
            var isValid = !_window.MayBeInvalid || _window.IsValid(_window.Span[.._length]);
            if (isValid && fault is null && (_source.Wraps || _window.Span[0] == '{'))
                return true;
            _context.Cancellation.ThrowIfCancellationRequested();
            _rejected++;
            _context.Report(isValid
                ? Reject(FindingKind.BrokenRecord, fault is null
                    ? "The record is not an object, as the others are."
                    : $"The record is not valid JSON: {fault}")
                : Reject(FindingKind.InvalidBytes, $"The record holds bytes that are not valid {_source.Encoding.Name}."));
        }

        return false;
    }

    public override Finding Reject(FindingKind kind, string message) => Here(kind, FindingEffect.Rejected, message) with
    {
        RawText = Encoding.UTF8.GetString(_window.Span[.._length].TrimEnd(" \t\r\n"u8)).Replace(TextEncoding.InvalidMark[0], '\uFFFD'),
    };

    public override void Dispose() => _window.Dispose();

    private Finding Here(FindingKind kind, FindingEffect effect, string message) => new(kind, effect, _source.Content.Name, message)
    {
        Line = _line,
        ByteOffset = _window.Offset,
    };

    private void Advance(int count)
    {
        while (_window.Span.Length < count && _window.Fill())
            continue;
        var passed = _window.Span[..Math.Min(count, _window.Span.Length)];
        var lastBreak = passed.LastIndexOf((byte)'\n');
        _line += lastBreak < 0 ? 0 : passed.Count((byte)'\n');
        _indent = passed[(lastBreak + 1)..].ContainsAnyExcept((byte)' ', (byte)'\t') ? -1
            : lastBreak >= 0 ? passed.Length - lastBreak - 1 : _indent < 0 ? -1 : _indent + passed.Length;
        _window.Advance(passed.Length);
    }

    /// <summary>Passes the last record and what lies between records. False at the end.</summary>
    private bool FindStart()
    {
        for (Advance(_length), _length = 0; !_window.IsPastEnd;)
        {
            if (_window.Span.Length < 4 && _window.Fill())
                continue;
            var text = _window.Span;
            if (text.IsEmpty)
                return !_window.IsFinal ? Stop(StopReason.BudgetSpent) : _isInArray ? throw CutOff() : Stop(StopReason.EndOfSlice);
            var isArray = _source.Layout >= JsonLayout.Array;
            if (text[0] is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or (byte)',' or 0x1E or 0x1A or 0)
            {
                Advance(1);
            }
            else if (isArray && text[0] == (_isInArray ? ']' : '['))
            {
                _isInArray = !_isInArray;
                Advance(1);
                if (_source.Layout == JsonLayout.Member && !_isInArray)
                    return EndDocument();
            }
            else if (text.StartsWith("\uFEFF"u8))
            {
                Advance(3);
            }
            else if (text.StartsWith("//"u8) || text.StartsWith("```"u8) || text.StartsWith("/*"u8))
            {
                _context.Report(Here(FindingKind.Comment, FindingEffect.Skipped, "This line is a comment."));
                Advance(text[1] == '*' ? Find("*/"u8) + 2 : Find("\n"u8));
            }
            else
            {
                return true;
            }
        }

        return Stop(StopReason.EndOfSlice);
    }

    /// <summary>Where a mark is, fetching more as needed; the end of the text if there is none.</summary>
    private int Find(ReadOnlySpan<byte> mark)
    {
        int at;
        while ((at = _window.Span.IndexOf(mark)) < 0 && Fetch())
            continue;
        return at < 0 ? _window.Span.Length : at;
    }

    private bool Fetch() => _window.Span.Length <= Dialect.MaxRowBytes
        ? _window.Fill()
        : throw new ReadException(Here(FindingKind.RowTooLarge, FindingEffect.Fatal,
        $"This record is longer than the limit of {Dialect.MaxRowBytes >> 20} MiB. If it wraps the rows in an array, name that array as "
            + "the row tag."));

    private string? ParseLine()
    {
        var lineLength = Find("\n"u8);
        var line = _window.Span[..lineLength];
        if (lineLength == _window.Span.Length && !_window.IsFinal)
            Stop(StopReason.BudgetSpent);
        var (length, fault) = JsonTape.Parse(line, isFinal: true, _source.Wraps, Tape);
        var isFollowedWell = length > 0 && line[length..].TrimStart(" \t\r,\u001A"u8) is [] or [(byte)'{' or (byte)'/', ..];
        _length = isFollowedWell ? length : lineLength;
        return isFollowedWell ? null : fault ?? "Other text follows the value.";
    }

    private string? ParseValue()
    {
        JsonParse parse;
        while ((parse = JsonTape.Parse(_window.Span, _window.IsFinal, _source.Wraps, Tape)) is (0, null) && Fetch())
            continue;
        _length = parse.Length;
        if (parse.Length > 0)
            return null;
        while (parse.Fault is not null && (_length = JsonRecovery.Length(_window.Span, _indent)) < 0 && Fetch())
            continue;
        if (_length <= 0 && !_window.IsFinal)
            Stop(StopReason.BudgetSpent);

        // The last record: all that is left, but for the bracket that closes its array.
        var rest = _window.Span.TrimEnd(" \t\r\n"u8);
        _length = _length > 0 ? _length : _isInArray && rest is [_, .., (byte)']'] ? rest.Length - 1 : _window.Span.Length;
        return parse.Fault ?? "It ends too early.";
    }

    /// <summary>The rest of the document is no loss, but further documents with rows of their own would be.</summary>
    private bool EndDocument()
    {
        var previous = (byte)']';
        for (; _context.ByteBudget is null && (!_window.Span.IsEmpty || _window.Fill()); Advance(Math.Min(1, _window.Span.Length)))
        {
            if (_window.Span is [(byte)'{', ..] && previous == '}' && _indent == 0)
            {
                throw new ReadException(Here(FindingKind.Unreadable, FindingEffect.Fatal,
                    "Another document starts here, so one array cannot give the rows. Choose an empty row tag, and flatten the "
                        + "documents."));
            }

            previous = _window.Span is [> (byte)' ' and var character, ..] ? character : previous;
        }

        return Stop(StopReason.EndOfTable);
    }

    private ReadException CutOff() =>
        new(Here(FindingKind.Unreadable, FindingEffect.Fatal, "The file ends before its array does, so it has been cut off."));

    private bool Stop(StopReason reason)
    {
        End = new SliceEnd(_window.Offset, _line - 1, reason);
        return false;
    }
}
