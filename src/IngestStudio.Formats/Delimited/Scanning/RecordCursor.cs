using System.Runtime.CompilerServices;
using CsvHelper;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Delimited.Scanning;

/// <summary>Walks the records of a window. CsvHelper splits the ordinary ones; it hands the rest to <see cref="RecordScanner"/>.</summary>
internal sealed class RecordCursor : IDisposable
{
    private const int RestartsBeforeGivingUp = 32;

    private readonly string _file;
    private readonly int _width;
    private readonly byte[] _delimiter;
    private readonly RecordScanner _scanner;
    private readonly RecordScanner _peeker;
    private readonly CsvReaderOptions? _csvOptions;
    private CsvReader? _csv;
    private CsvReader? _fieldSource;
    private int _csvBytesLeft;
    private int _restarts;
    private bool _csvSawOddQuote;
    private bool _mayHoldQuotes;
    private bool _mayHoldEscapes;

    public RecordCursor(string file, TextWindow window, Dialect dialect, int width, long firstLine = 1)
    {
        (_file, Window, _width, NextLine) = (file, window, width, firstLine);
        _delimiter = System.Text.Encoding.UTF8.GetBytes(dialect.Delimiter);
        (_scanner, _peeker) = (new RecordScanner(dialect, width), new RecordScanner(dialect, width));
        if (dialect
            is { Delimiter: [> '\0' and < '\x7F' and not ' ' and var separator], RowTerminator: null, RowWidth: null, QuotesRows: false })
        {
            _csvOptions = new CsvReaderOptions
            {
                Separator = separator,
                Mode = dialect.Quote is null ? CsvMode.NoEscape : CsvMode.Rfc4180,
                Quote = dialect.Quote ?? (separator == '"' ? '\'' : '"'),
                HasHeader = false,
                SkipEmptyLines = false,
                OnMalformedRecord = _ => _csvSawOddQuote = true,
            };
        }
    }

    public TextWindow Window { get; }

    public Dialect Dialect => _scanner.Dialect;

    public RecordExtent Extent { get; private set; }

    public int FieldCount { get; private set; }

    public long Line { get; private set; }

    public long NextLine { get; private set; }

    public ReadOnlySpan<byte> Raw => Window.Span[..Extent.Length];

    /// <summary>The fetched text that follows the current record.</summary>
    public ReadOnlySpan<byte> Rest => Window.Span[Extent.Consumed..];

    /// <summary>Whether the window's ceiling came in the middle of a record.</summary>
    public bool WasCutOff { get; private set; }

    public ReadOnlySpan<byte> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _fieldSource is { } csv ? csv.GetSpan(field) : _scanner.Fields[field];
    }

    public bool IsQuoted(int field) =>
        _fieldSource is { } csv ? csv.GetRawSpan(field).Length > csv.GetSpan(field).Length : _scanner.Fields.IsQuoted(field);

    /// <param name="ignoreEnd">Go on past the window's end, to finish something that began before it.</param>
    public bool Next(bool ignoreEnd = false)
    {
        Window.Advance(Extent.Consumed);
        Extent = default;
        if (Window.IsPastEnd && !ignoreEnd)
            return false;
        if (!TryCsvHelper() && !TryScanner())
            return false;
        Line = NextLine;
        NextLine += 1 + Extent.Breaks;
        return true;
    }

    public TextRecord ToRecord()
    {
        if (_fieldSource is not null)
            _scanner.Scan(Raw, isFinal: true);
        _fieldSource = null;
        return _scanner.ToRecord(Window.Span, Extent);
    }

    /// <summary>Shows other fields in place of the current record's.</summary>
    public void Substitute(IReadOnlyList<Field> fields)
    {
        _fieldSource = null;
        _scanner.Fields.Load(fields);
        FieldCount = fields.Count;
    }

    /// <summary>Up to <paramref name="count"/> records after the current one. Call <see cref="ToRecord"/> first.</summary>
    public List<TextRecord> Peek(int count)
    {
        var (records, from) = (new List<TextRecord>(), Extent.Consumed);
        while (records.Count < count && Scan(_peeker, from) is { } extent)
        {
            records.Add(_peeker.ToRecord(Window.Span[from..], extent));
            from += extent.Consumed;
        }

        return records;
    }

    public void Dispose()
    {
        DropCsvHelper();
        Window.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCsvHelper()
    {
        if ((_csvBytesLeft == 0 && !StartCsvHelper()) || _csv is not { } csv)
            return false;
        _csvSawOddQuote = false;
        if (!csv.Read())
            return false;
        var raw = csv.RawRecord;
        var breaks = _mayHoldQuotes ? RecordScanner.CountLineBreaks(raw) : 0;
        var mark = raw.Length < _csvBytesLeft ? RecordScanner.LineEndLength(Window.Span[raw.Length..]) : 0;
        var consumed = raw.Length + mark;
        _csvBytesLeft -= consumed;
        var isOdd = _csvSawOddQuote || mark == 0 || breaks > 2 || (breaks > 0 && (csv.FieldCount != _width || MayHoldTwoRows(raw)))
            || (_mayHoldEscapes && raw.Contains((byte)Dialect.Escape!.Value));
        if (!isOdd)
        {
            (Extent, FieldCount, _fieldSource) = (new RecordExtent(raw.Length, consumed, breaks), csv.FieldCount, csv);
            return true;
        }

        // CsvHelper can go on from here only if the scanner ends the record where it did.
        var found = TryScanner();
        if (!found || Extent.Consumed != consumed || mark == 0)
            DropCsvHelper();
        return found;
    }

    private bool StartCsvHelper()
    {
        DropCsvHelper();
        if (_csvOptions is null || _restarts > RestartsBeforeGivingUp)
            return false;

        // CsvHelper would take a leading mark for an encoding, and a CR at the edge may be half of a line end.
        var text = Window.Span;
        var length = text.LastIndexOf((byte)'\n') is >= 0 and var lineFeed
            ? lineFeed + 1
            : text[..Math.Max(0, text.Length - 1)].LastIndexOf((byte)'\r') + 1;
        if (length == 0 || text[0] is 0 or >= 0xEF)
            return false;
        _mayHoldQuotes = Dialect.Quote is { } quote && text.Contains((byte)quote);
        _mayHoldEscapes = Dialect.Escape is { } escape && text.Contains((byte)escape);
        (_csv, _csvBytesLeft) = (CsvReader.Create(Window.Memory[..length], _csvOptions), length);
        _restarts++;
        return true;
    }

    private void DropCsvHelper()
    {
        _csv?.Dispose();
        (_csv, _fieldSource, _csvBytesLeft) = (null, null, 0);
    }

    private bool TryScanner()
    {
        _fieldSource = null;
        if (Scan(_scanner, 0) is not { } extent)
        {
            WasCutOff = !Window.IsFinal;
            return false;
        }

        (Extent, FieldCount) = (extent, _scanner.Fields.Count);
        return true;
    }

    private RecordExtent? Scan(RecordScanner scanner, int from)
    {
        var spansLines = true;
        while (true)
        {
            var text = Window.Span[from..];
            var extent = text.IsEmpty ? null : scanner.Scan(text, Window.IsFinal, spansLines);
            if (extent is { Breaks: > 0 } spanning && spansLines && _width > 1
                && (scanner.Fields.Count != _width || MayHoldTwoRows(text[..spanning.Length])))
            {
                extent = scanner.Scan(text, isFinal: true, quotesSpanLines: !LinesAreRows(scanner, text));
            }

            if (extent is { Length: <= Dialect.MaxRowBytes })
                return extent;
            if (text.Length > Dialect.MaxRowBytes + 16 || extent is not null)
            {
                if (!spansLines)
                    return from > 0 ? null : throw RowTooLarge();
                spansLines = false;
                continue;
            }

            DropCsvHelper();
            _restarts = 0;
            if (!Window.Fill())
                return null;
        }
    }

    private bool MayHoldTwoRows(ReadOnlySpan<byte> record) =>
        _width > 2 && _delimiter.Length > 0 && record.Count(_delimiter) >= 2 * (_width - 1);

    /// <summary>
    /// Whether the quote of the record just scanned was never meant to span lines. If the record has the wrong width, a second line
    /// that is a whole row shows that. If it has the right one, both lines must be rows that have values in the same columns.
    /// </summary>
    private bool LinesAreRows(RecordScanner scanner, ReadOnlySpan<byte> text)
    {
        var isWhole = scanner.Fields.Count == _width;
        var second = text[scanner.Scan(text, isFinal: true, quotesSpanLines: false)!.Value.Consumed..];
        var first = scanner.Fields.ToFields();
        var isSound = scanner.Scan(second, isFinal: true, quotesSpanLines: false)!.Value.Defect == QuoteDefect.None;
        if (!(isSound || isWhole) || scanner.Fields.Count != _width)
            return false;
        return !isWhole || (first.Length == _width && first.Zip(scanner.Fields.ToFields())
            .Count(pair => CellForm.Of(pair.First.Text) is var form && CellForm.IsValue(form)
                && form == CellForm.Of(pair.Second.Text)) >= 2);
    }

    private ReadException RowTooLarge() => new(new Finding(FindingKind.RowTooLarge, FindingEffect.Fatal, _file,
        $"This row is longer than the limit of {Dialect.MaxRowBytes >> 20} MiB. If the file lost its line ends, re-split it; or choose its "
            + "row terminator.")
    {
        Line = NextLine,
        ByteOffset = Window.Offset,
    });
}
