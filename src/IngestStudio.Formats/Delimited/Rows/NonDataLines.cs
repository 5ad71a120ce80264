using System.Text.RegularExpressions;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>
/// Recognises lines among the rows that are not data. It never relies on the lines that were read before, so its answers do not
/// depend on where a slice starts.
/// </summary>
internal sealed partial class NonDataLines(DelimitedPlan plan, bool addsUpTotals)
{
    public const int LongestFooter = 12;
    private const int Lookahead = 8;
    private const int MostTitles = 4;

    private readonly TableLayout _layout = plan.Layout;
    private readonly HashSet<string> _titles =
        [.. plan.Layout.Leading.Where(line => line.Kind == FindingKind.Title).Select(line => line.RawText!)];

    public bool FindsSubtotals => StartsWithValue || _layout.HasSubtotals;

    private bool StartsWithValue => _layout.Forms is [{ } form, ..] && CellForm.IsValue(form);

    /// <summary><see cref="FindingKind.Footer"/> and <see cref="FindingKind.SecondTable"/> hold for all that follows too.</summary>
    public FindingKind? Classify(TextRecord record, RecordCursor cursor)
    {
        var text = record.Raw.TrimStart('\uFEFF');
        if (text.Length > 0 && text.Trim('\x1A', '\0').Length == 0)
            return FindingKind.EndOfFileMark;
        if (IsRepeatedHeader(record))
            return FindingKind.RepeatedHeader;
        if (IsReorderedHeader(record))
            return FindingKind.SecondTable;
        if (IsEmpty(record))
            return ClassifyGap(cursor);
        if (_titles.Contains(text))
            return FindingKind.Title;
        if (LineKinds.IsRuler(record) || IsComment(record))
            return FindingKind.Comment;
        if (StartsFooter(cursor, record))
            return FindingKind.Footer;
        if (IsSubtotal(record))
            return FindingKind.Subtotal;
        if (StartsWithValue && IsTitle(record) && !MayBeTail(record) && CountTitles([record, .. cursor.Peek(MostTitles)]) > 0)
            return FindingKind.Title;
        return (LineKinds.IsNames(record) || record.Filled == 1)
            && StartsSecondTable([record, .. cursor.Peek(Lookahead)], isSetApart: false)
            ? FindingKind.SecondTable
            : null;
    }

    /// <summary>Max and Count may be names, so only a total that adds up takes such rows with it.</summary>
    public bool StartsFooter(RecordCursor cursor, TextRecord record) =>
        (IsFooter(record, isSetApart: false) && OnlyFooterFollows(cursor) && !MayBeTail(record))
        || (addsUpTotals && IsRow(record) && TotalRows.IsCandidate(record, _layout) && OnlyFooterFollows(cursor, orStatistics: true)
            && TotalRows.AddsUp(record, cursor.Window.Offset, plan));

    /// <summary>At an empty line: how many of the next lines are titles above a repeated header, or gaps among them.</summary>
    public int CountTitlesBelowGap(RecordCursor cursor) =>
        cursor.Peek(1) is [var next] && IsTitle(next) ? CountTitles(cursor.Peek(MostTitles + 1)) : 0;

    /// <summary>Whether a row that is read may be another table's header: words over columns of values, and rows below that fit.</summary>
    public bool MayBeHeader(TextRecord record, RecordCursor cursor) => IsRow(record) && record.Filled >= _layout.Width
        && LineKinds.Vote(record.Fields, _layout.Forms) is ( > 1, 0) && IsHeaderAlike(record)
        && cursor.Peek(1) is [var next] && IsRow(next) && LineKinds.Vote(next.Fields, _layout.Forms) is (0, > 0);

    public bool CouldContinueValue(TextRecord line) =>
        !LineKinds.IsComment(line.Raw) && !_titles.Contains(line.Raw) && !FooterWords()
            .IsMatch(line.Raw) && line.Raw.Trim('\x1A', '\0').Length > 0;

    /// <summary>An empty line may set a footer or another table apart. Of several, the last one decides.</summary>
    private FindingKind ClassifyGap(RecordCursor cursor)
    {
        if (cursor.Peek(1) is not [var next] || next.IsBlank)
            return FindingKind.EmptyLine;
        if ((next.Filled == 1 || LineKinds.IsComment(next.Raw) || !LineKinds.HasValue(next))
            && StartsSecondTable(cursor.Peek(Lookahead), isSetApart: true))
        {
            return FindingKind.SecondTable;
        }

        return IsFooter(next, isSetApart: true) && OnlyFooterFollows(cursor) ? FindingKind.Footer : FindingKind.EmptyLine;
    }

    private static bool IsHeaderAlike(TextRecord record) => record.Texts.Where(text => text.Length > 0).Distinct().Count() == record.Filled
        && !LineKinds.HasValue(record) && !LineKinds.HasPlaceholder(record);

    private bool IsSubtotal(TextRecord record) => (StartsWithValue && TotalLabel().IsMatch(record.Fields[0].Text))
        || (_layout.HasSubtotals && IsRow(record) && TotalRows.LooksLikeSubtotal(record, _layout));

    private bool IsTitle(TextRecord record) =>
        _layout.Width > 1 && record is { IsSound: true, Filled: 1 } && CellForm.Of(record.Fields[0].Text) == CellForm.Words;

    private int CountTitles(List<TextRecord> lines) =>
        lines.FindIndex(line => !line.IsBlank && !IsTitle(line)) is > 0 and var at && IsRepeatedHeader(lines[at]) ? at : 0;

    /// <summary>Whether a line may be the rest of the last value above it. It is then set aside as malformed, and so kept.</summary>
    private bool MayBeTail(TextRecord record) => _layout.Width > 1 && record.Width == 1 && _layout.Forms[_layout.Width - 1] is null
        && record.Raw is [var first, ..] && char.IsLower(first) && !record.Raw.Contains(':') && CouldContinueValue(record);

    /// <summary>In a table of one column, quoted empty text is a row.</summary>
    private bool IsEmpty(TextRecord record) =>
        record.IsBlank && !(IsRow(record) && record.Fields.Any(cell => cell.IsQuoted) && _layout.Width == 1);

    private bool IsRow(TextRecord record) =>
        record.IsSound && record.Width >= _layout.Width && record.Width <= _layout.Width + _layout.TrailingFields;

    private bool IsRepeatedHeader(TextRecord record) =>
        _layout.HeaderRows.Any(header => header.Length == record.Width && header.Select(Plain).SequenceEqual(record.Texts.Select(Plain)));

    /// <summary>The rows below would land in the wrong columns, however well they fit.</summary>
    private bool IsReorderedHeader(TextRecord record) => _layout.HeaderRows is [var header] && header.Length == record.Width
        && header.Select(Plain).Order().SequenceEqual(record.Texts.Select(Plain).Order());

    /// <summary>A name without what pasting files together puts around it.</summary>
    private static string Plain(string name) => name.Trim('\uFEFF', '\f', ' ', '"').ToUpperInvariant();

    /// <summary>
    /// Colours and ticket numbers start with # too, so a line that is as wide as a row must also break its first column's form.
    /// </summary>
    private bool IsComment(TextRecord record)
    {
        if (!LineKinds.IsComment(record.Raw))
            return false;
        var form = _layout.Forms.Count > 0 ? _layout.Forms[0] : null;
        var mayBeRow = IsRow(record) && LineKinds.Vote(record.Fields, _layout.Forms).Data > 0
            && !_layout.Leading.Any(line => line.Kind == FindingKind.Comment);
        if (form is not null)
            return !mayBeRow && CellForm.Of(record.Fields[0].Text) != form && (CellForm.IsValue(form) || !IsRow(record));
        return IsRow(record)
            ? _layout.Width == 1 && _layout.Leading.Any(line => line.Kind == FindingKind.Comment)
            : LineKinds.Vote(record.Fields, _layout.Forms).Data == 0;
    }

    private bool OnlyFooterFollows(RecordCursor cursor, bool orStatistics = false) =>
        cursor.Peek(LongestFooter + 1) is { Count: <= LongestFooter } rest && cursor.Window.IsFinal
            && rest.TrueForAll(line => line.IsBlank || IsFooter(line, isSetApart: true)
                || (orStatistics && StatisticLabel().IsMatch(line.Fields[0].Text)));

    /// <summary>A last row that was cut short is not a footer: it starts as the rows do.</summary>
    private bool IsFooter(TextRecord record, bool isSetApart)
    {
        if (_layout.Width == 0 || record.Fields.Where(cell => !cell.IsBlank).Select(cell => cell.Text).FirstOrDefault() is not { } label)
            return false;
        var (form, isWorded) = (_layout.Forms[0], FooterWords().IsMatch(label));
        var own = CellForm.Of(record.Fields[0].Text);
        if (form is not null && own == form)
            return false;
        var isValueColumn = form is not null && CellForm.IsValue(form);
        var breaksForm = isValueColumn && own == CellForm.Words && label.Count(char.IsLetter) >= 3;
        if (_layout.Width == 1)
            return isWorded && (breaksForm || isSetApart) && label.Contains(' ');
        if (IsRow(record))
        {
            // "Source Labs" with all its values is a row, also below a gap.
            var isComplete = record.Filled >= _layout.Width && !TotalLabel().IsMatch(label) && _layout.Width > 2
                && LineKinds.Vote(record.Fields, _layout.Forms) is (0, > 0);
            return isWorded
                ? breaksForm || (isSetApart && !isComplete)
                    || (record.Filled == 1 && label.Contains(' ') && _layout.Width > 2)
                    || (record.Filled < _layout.Width && TotalLabel().IsMatch(label) && !IsDescribedAsRowsAre(record))
                : breaksForm && record.Filled == 1 && _layout.Width > 2;
        }

        var pieces = record.Raw.Split(',', ';', '\t', '|', ' ');
        var holdsRow = pieces.Length >= _layout.Width && form is not null && CellForm.Of(pieces[0]) == form;
        var isNote = isWorded || record.Filled <= Math.Max(1, _layout.Width / 2) || record.Fields.Skip(1)
            .All(cell => cell.Text.StartsWith(' '));
        return !holdsRow && isNote && LineKinds.Vote(record.Fields, _layout.Forms).Data <= (isWorded ? 1 : 0)
            && (isWorded || isSetApart || (breaksForm && record.Width < _layout.Width));
    }

    /// <summary>In statistics, Total is a category like any other, and such a row has all the text that the others have.</summary>
    private bool IsDescribedAsRowsAre(TextRecord record) =>
        _layout.AlwaysFilled.Any(i => i > 0 && _layout.Forms[i] != CellForm.Number)
        && _layout.AlwaysFilled.All(i => !record.Fields[i].IsBlank);

    /// <summary>Optional titles, then a line of names that is not this table's header, then rows that agree with it.</summary>
    private bool StartsSecondTable(List<TextRecord> lines, bool isSetApart)
    {
        var at = lines.FindIndex(line => line.Filled > 1 && !LineKinds.IsComment(line.Raw));
        if (at is < 0 or > MostTitles || lines.Take(at).Any(line => !line.IsBlank && LineKinds.Vote(line.Fields, _layout.Forms).Data > 0))
            return false;
        var header = lines[at] with { Fields = [.. lines[at].Fields.Reverse().SkipWhile(cell => cell.IsBlank).Reverse()] };
        var rows = lines.Skip(at + 1).TakeWhile(line => !line.IsBlank).ToList();
        if (!header.IsSound || !LineKinds.IsNames(header) || header.Texts.Distinct().Count() < header.Width || IsRepeatedHeader(lines[at])
            || rows.Count < (isSetApart ? 1 : 2) || !rows.TrueForAll(row => row.HasWidth(lines[at].Width)))
        {
            return false;
        }

        // Rows that fit the first table are its rows, unless a gap, a title and words over values all speak for another table.
        var (names, data) = LineKinds.Vote(header.Fields, _layout.Forms);
        if (IsRow(lines[at]))
        {
            var isSure = isSetApart && at > 0 && names >= 2 && IsHeaderAlike(header);
            return data == 0 && names >= (isSetApart ? 1 : 2)
                && (isSure || rows.TrueForAll(row => LineKinds.Vote(row.Fields, _layout.Forms).Names > 0));
        }

        // All that follows is left unread, so a few ragged rows must never pass for a table: its rows need values under the names.
        var hasValues = rows.TrueForAll(LineKinds.HasValue);
        return data == 0 && (isSetApart ? hasValues || rows.Count > 1 : at == 0 && hasValues && names > 0);
    }

    [GeneratedRegex(
        @"^\W*(?:(?:grand |sub)?totals?|sum|summe|gesamt|count|(?:row|record) ?count|number of|generated|exported|printed|created"
            + @"|report|end of|end$|eof|trailer|sources?\b|notes?\b|copyright|confidential|page \d"
            + @"|\d[\d,.]* (?:rows?|records?|lines?|items?|entries)\b|(?:rows|records)\b)(?![a-z])|^©",
        RegexOptions.IgnoreCase)]
    private static partial Regex FooterWords();

    [GeneratedRegex(@"^(?:grand |sub-?)?totals?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabel();

    [GeneratedRegex(@"^(?:average|avg|mean|median|min(?:imum)?|max(?:imum)?|sum|count)\.?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex StatisticLabel();
}
