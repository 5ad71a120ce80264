using System.Runtime.CompilerServices;
using System.Text;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>Gives the table's rows as text, one field per column. Everything else in the file becomes a finding.</summary>
internal sealed class RowReader : IDisposable
{
    private const int MostFieldsInAFinding = 1000;
    private const int FooterReach = 4 << 10;

    private readonly DelimitedPlan _plan;
    private readonly Action<Finding> _report;
    private readonly NonDataLines _nonData;
    private readonly RowDoctor _doctor;
    private readonly RowEdits? _edits;
    private readonly Queue<Field[]> _pending = new();
    private readonly byte[][] _headerStarts;
    private readonly int _width;
    private readonly int _fieldsInARow;
    private readonly int _longestBlankRow;
    private readonly int _numberColumn;
    private readonly bool _watchesForTotals;
    private readonly byte[]? _delimiterIfRejoining;
    private Finding? _current;

    public RowReader(DelimitedPlan plan, RecordCursor cursor, Action<Finding> report, bool addsUpTotals = true)
    {
        (_plan, Cursor, _report, _width) = (plan, cursor, report, plan.Layout.Width);
        _nonData = new NonDataLines(plan, addsUpTotals);
        _doctor = new RowDoctor(plan);
        _edits = RowEdits.For(plan);
        _fieldsInARow = _width + plan.Layout.TrailingFields;
        _longestBlankRow = _fieldsInARow * (plan.Dialect.Delimiter.Length + 2);
        _numberColumn = plan.Layout.Forms.Take(_width).ToList().IndexOf(CellForm.Number);

        // In a first column of numbers, any word gets a closer look as it is.
        _watchesForTotals = _nonData.FindsSubtotals && _numberColumn != 0;
        var titles = plan.Layout.Leading.Where(line => line.Kind == FindingKind.Title && line.RawText!.Length > 0).Take(3)
            .Select(line => new RecordScanner(plan.Dialect).ParseOne(line.RawText!)).Where(title => title?.Width == _fieldsInARow)
            .Select(title => title!.Texts);
        _headerStarts = [.. plan.Layout.HeaderRows.Concat(titles).Select(row => row[0]).Distinct().Select(Encoding.UTF8.GetBytes)];
        var rejoins = plan.Recipe.Steps.Any(step => step.Remedy == Remedy.Rejoin) && _width > 1 && plan.Layout.Forms[_width - 1] is null;
        _delimiterIfRejoining = rejoins && plan.Dialect is { RowTerminator: null, RowWidth: null }
            ? Encoding.UTF8.GetBytes(plan.Dialect.Delimiter)
            : null;
    }

    /// <summary>Holds the current row's fields.</summary>
    public RecordCursor Cursor { get; }

    public long Line => _current?.Line ?? Cursor.Line;

    /// <summary>How the current row was repaired, for the caller to report once it has taken the row.</summary>
    public Finding? Repair { get; private set; }

    /// <summary>Whether a footer or another table has ended the rows.</summary>
    public bool HasTableEnded { get; private set; }

    /// <summary>Asked between records that give no row; true stops the reading.</summary>
    public Func<bool>? ShouldStop { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next()
    {
        if (_current is not null)
        {
            Repair = null;
            if (TakePending())
                return true;
            _current = null;
        }

        while (!HasTableEnded && Cursor.Next())
        {
            var looksPlain = LooksPlain();
            if ((looksPlain && !NeedsMoreThanALook()) || LookCloser(looksPlain))
                return true;
            (_current, Repair) = (null, null);
            if (ShouldStop?.Invoke() == true)
                return false;
        }

        return false;
    }

    /// <summary>A finding about the current row.</summary>
    public Finding Describe(FindingKind kind, FindingEffect effect, string message)
    {
        var place = _current ?? Place(Encoding.UTF8.GetString(Cursor.Raw));
        var fields = Enumerable.Range(0, Math.Min(_width, MostFieldsInAFinding)).Select(i => Encoding.UTF8.GetString(Cursor[i]));
        return place with { Kind = kind, Effect = effect, Message = message, Fields = [.. fields] };
    }

    public void Dispose() => Cursor.Dispose();

    /// <summary>The hot path: a few comparisons that nearly every row passes. It must not allocate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool LooksPlain()
    {
        var (cursor, extent) = (Cursor, Cursor.Extent);
        if (cursor.FieldCount != _fieldsInARow || extent.Defect != QuoteDefect.None || extent.LooseQuotes > 1 || extent.Length == 0)
            return false;
        var raw = cursor.Raw;
        var first = cursor[0];
        if (raw[0] is (byte)'#' or (byte)'/' or (byte)'=' or 0xEF or 0x1A or 0
            || raw is [(byte)'-', (byte)'-', ..] or [(byte)'|', (byte)'-' or (byte)':', ..] or [(byte)'|', (byte)' ', (byte)'-', ..]
            || (first is [] or [(byte)' ', ..] && IsBlank(extent))
            || (_watchesForTotals && first.Length >= 5 && Ascii.EqualsIgnoreCase(first[^5..], "total"u8)))
        {
            return false;
        }

        foreach (var start in _headerStarts)
        {
            if (first.SequenceEqual(start))
                return false;
        }

        for (var i = _width; i < _fieldsInARow; i++)
        {
            if (!cursor[i].IsEmpty)
                return false;
        }

        // A word where numbers belong may be a header, a total, or the start of another table.
        return !(_numberColumn >= 0 && cursor[_numberColumn] is [>= (byte)'A' or (byte)'\f', ..] and var word
            && !CellText.IsNullMarker(word))
            && !(cursor.Window.MayBeInvalid && !cursor.Window.IsValid(raw));
    }

    /// <summary>Also true at the edge of the window, so it must never change how a row is classed.</summary>
    private bool NeedsMoreThanALook() => (Cursor.Rest.Length <= FooterReach && IsNearEndOfFile()) || _edits?.MayTouch(Cursor) == true
        || (_delimiterIfRejoining is not null && !NextLineHasDelimiter(_delimiterIfRejoining));

    private bool IsBlank(RecordExtent extent) =>
        extent.Length <= _longestBlankRow && Enumerable.Range(0, _width).All(i => Cursor[i].Trim((byte)' ').IsEmpty);

    /// <summary>Where the window has too little left to tell, the closer look fetches more.</summary>
    private bool IsNearEndOfFile() => RecordScanner.CountLineBreaks(Cursor.Rest) <= NonDataLines.LongestFooter + 1;

    private bool NextLineHasDelimiter(byte[] delimiter) =>
        Cursor.Rest.IndexOfAny(delimiter[0], (byte)'\n', (byte)'\r') is >= 0 and var at && Cursor.Rest[at] == delimiter[0];

    private Finding Place(string raw) => new(FindingKind.Unreadable, FindingEffect.Noted, _plan.Content.Name, "")
    {
        Line = Cursor.Line,
        ByteOffset = Cursor.Window.Offset,
        RawText = raw,
    };

    private bool LookCloser(bool looksPlain)
    {
        var isValid = !Cursor.Window.MayBeInvalid || Cursor.Window.IsValid(Cursor.Raw);
        if (!isValid && _plan.Encoding.Certainty == Certainty.Open)
            throw new OutgrownException($"{_plan.Content.Name} is not ASCII throughout.");
        var record = isValid ? Cursor.ToRecord() : WithReplacementCharacters(Cursor.ToRecord());
        _current = Place(record.Raw);
        if ((!looksPlain ? _nonData.Classify(record, Cursor) : _nonData.StartsFooter(Cursor, record)
            ? FindingKind.Footer : null) is { } kind)
        {
            Skip(kind, record);
            return false;
        }

        if (!looksPlain && _nonData.MayBeHeader(record, Cursor))
        {
            const string Doubt = "This line may be the header of another table. The rows below it fit the first one, so all are read.";
            _report(_current with { Kind = FindingKind.SecondTable, Message = Doubt });
        }

        // DOS tools put their end-of-file mark straight after the last value.
        if (record is { Terminator: "", Fields: [.., { IsQuoted: false, Text: [.., '\x1A'] } last] })
        {
            record = record with { Fields = [.. record.Fields[..^1], new Field(last.Text.TrimEnd('\x1A'))] };
            _report(
                _current with { Kind = FindingKind.EndOfFileMark, Message = "The row ends with an end-of-file mark, which was left out." });
        }

        var fault = isValid ? _doctor.Diagnose(record, Cursor)
            : new Fault(FindingKind.InvalidBytes, $"The row holds bytes that are not valid {_plan.Encoding.Name}.", [record]);
        fault ??= _delimiterIfRejoining is null ? null : _doctor.FindBrokenLastField(record, Cursor, _nonData);
        if (fault is { Kind: FindingKind.TrailingDelimiter })
        {
            _report(_current with { Kind = fault.Kind, Message = "The row ends with a delimiter; the empty field after it was left out." });
            fault = null;
        }

        if ((fault ?? _edits?.ChosenFault(record)) is { } found)
            return Treat(found);
        _pending.Enqueue(record.Fields[.._width]);
        return TakePending();
    }

    private static TextRecord WithReplacementCharacters(TextRecord record) => record with
    {
        Raw = record.Raw.Replace(TextEncoding.InvalidMark[0], '\uFFFD'),
        Fields = [.. record.Fields.Select(cell => cell with { Text = cell.Text.Replace(TextEncoding.InvalidMark[0], '\uFFFD') })],
    };

    private bool Treat(Fault fault)
    {
        for (var i = 1; i < fault.Lines.Count; i++)
            Cursor.Next(ignoreEnd: true);
        var finding = _current! with { Kind = fault.Kind, Message = fault.Message, RawText = fault.Raw };
        _current = finding;
        if (_doctor.Treat(fault) is var (step, rows))
        {
            rows.ForEach(_pending.Enqueue);
            if (rows.Count == 0)
            {
                _report(finding with { Effect = FindingEffect.Skipped, Remedy = step.Remedy, Message = "The row was edited away." });
            }
            else
            {
                Repair = finding with
                {
                    Effect = FindingEffect.Repaired,
                    Remedy = step.Remedy,
                    Fields = [.. rows[0].Select(cell => cell.Text)],
                };
            }

            return TakePending();
        }

        var fields = fault.Record.Fields.Take(MostFieldsInAFinding).Select(cell => cell.Text);
        _report(finding with { Effect = FindingEffect.Rejected, Fields = [.. fields] });
        return false;
    }

    private bool TakePending()
    {
        if (!_pending.TryDequeue(out var row))
            return false;
        if (_edits?.ReplaceValues(row, _current!.RawText!) is var (replaced, column))
        {
            row = replaced;
            var before = Repair ?? _current with
            {
                Kind = FindingKind.Edited,
                Message = "A value was replaced.",
                Remedy = Remedy.ReplaceValue,
                Column = column,
            };
            Repair = before with { Effect = FindingEffect.Repaired, Fields = [.. row.Select(cell => cell.Text)] };
        }

        Cursor.Substitute(row);
        return true;
    }

    private void Skip(FindingKind kind, TextRecord record)
    {
        HasTableEnded = kind is FindingKind.Footer or FindingKind.SecondTable;
        var following = HasTableEnded ? int.MaxValue : kind == FindingKind.EmptyLine ? _nonData.CountTitlesBelowGap(Cursor) : 0;
        while (true)
        {
            var own = following > 0 && record.IsBlank ? FindingKind.EmptyLine : kind;
            var line = TextSample.SkippedLine(_plan.Content.Name, own, Cursor.Line, Cursor.Window.Offset, record.Raw);
            _report(own == FindingKind.SecondTable ? WithLinesBelow(line) : line);
            if (own == FindingKind.SecondTable || following-- == 0 || !Cursor.Next(ignoreEnd: true))
                return;
            record = Cursor.ToRecord();
            kind = HasTableEnded ? kind : record.IsBlank ? FindingKind.EmptyLine : FindingKind.Title;
        }
    }

    /// <summary>Says how much is left unread, unless this is a look at the start of the file that ends before the file does.</summary>
    private Finding WithLinesBelow(Finding secondTable)
    {
        while (Cursor.Next(ignoreEnd: true))
        {
            if (ShouldStop?.Invoke() == true)
                return secondTable;
        }

        var lines = Cursor.NextLine - secondTable.Line;
        var message = $"Another table starts here, and the {lines:N0} lines from here on are not read. Skip the lines above to read it.";
        return Cursor.WasCutOff || lines == 1 ? secondTable : secondTable with { Rows = lines, Message = message };
    }
}
