using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Where a table starts among the first records of a file.</summary>
/// <param name="Start">The index of the first header row, or of the first data row if there is no header.</param>
/// <param name="Rows">How many records the header takes.</param>
/// <param name="IsClose">Whether the opposite answer to "is there a header?" was nearly as likely.</param>
internal sealed record HeaderPlace(int Start, int Rows, bool IsClose);

/// <summary>Tells titles, header rows and data apart.</summary>
internal sealed class HeaderDetector
{
    private const int MostTitleLines = 100;
    private const int MostHeaderRows = 4;

    private readonly IReadOnlyList<TextRecord> _records;
    private readonly int _width;
    private readonly List<TextRecord> _body;

    public HeaderDetector(IReadOnlyList<TextRecord> records, int width)
    {
        (_records, _width) = (records, width);

        // Titles, names and repeated headers hold no values, so the columns' forms come from the rows that do.
        var rows = records.Where(record => record.HasWidth(width) && !record.IsBlank && !LineKinds.IsRuler(record)).ToList();
        var below = rows.Skip(1).Where(row => row.Raw != rows[0].Raw).Take(100).ToList();
        var withValues = below.FindAll(LineKinds.HasValue);
        _body = withValues.Count * 2 >= below.SkipWhile(row => !LineKinds.HasValue(row)).Count() && withValues.Count * 12 >= below.Count
            ? withValues
            : below;
        Forms = [.. Enumerable.Range(0, width).Select(i => CellForm.Dominant(_body.Select(row => row.Fields[i].Text)))];
    }

    /// <summary>For each column the form of its cells, or null for free text.</summary>
    public IReadOnlyList<string?> Forms { get; }

    /// <param name="hasHeader">What the user chose.</param>
    /// <param name="skipsTitles">False when the user said where the table starts.</param>
    public HeaderPlace Detect(bool? hasHeader, bool skipsTitles)
    {
        var first = skipsTitles ? FirstTableRow() : Math.Max(0, Find(0, record => !record.IsBlank));
        if (first >= _records.Count || _records[first].IsBlank)
            return new HeaderPlace(_records.Count, 0, IsClose: false);
        var (isHeader, isClose) = IsHeader(_records[first]);
        var above = skipsTitles ? NearestAbove(first) : -1;
        if (above >= 0 && (!isHeader || isClose) && IsDamagedHeader(_records[above], isDirectlyAbove: above == first - 1, isHeader))
            (first, isHeader, isClose) = (above, true, false);
        else if (!isHeader && skipsTitles)
            first = FirstDamagedRow(first);
        return new HeaderPlace(first, hasHeader == true ? 1 : hasHeader is null && isHeader ? HeaderRows(first) : 0, isClose);
    }

    private int FirstTableRow()
    {
        for (var i = 0; i < Math.Min(_records.Count, MostTitleLines * 10); i++)
        {
            if (_records[i].HasWidth(_width) && !_records[i].IsBlank && !LineKinds.IsRuler(_records[i]) && !IsTitle(i))
                return i;
        }

        return Math.Max(0, Find(0, record => !record.IsBlank));
    }

    /// <summary>A spreadsheet pads titles to the table's width. They are sparse, and a header follows before any data does.</summary>
    private bool IsTitle(int index)
    {
        var record = _records[index];
        var isComment = LineKinds.IsComment(record.Raw) && record.Fields[0].Text.Length > 1;
        var isSetApart = index + 1 < _records.Count && _records[index + 1].IsBlank && index + 3 < _records.Count
            && !_records[index + 3].IsBlank;
        if (_width == 1)
        {
            return isComment || (isSetApart && index < 4 && !CellForm.IsValue(CellForm.Of(record.Raw)) && Forms[0] is not null
                && IsSureHeader(index + 2));
        }

        var isSparse = record.Filled == 1 && !record.Fields[0].IsBlank;
        if (!isComment && !isSparse && !isSetApart
            && !(record.Filled * 2 <= _width && !record.Fields[0].IsBlank && record.Fields[^1].IsBlank))
        {
            return false;
        }

        // Notes such as a date may fill much of a narrow table's width; the header is then past the next empty line.
        var next = Find(index + 1, IsDense);
        var pastGap = next < 0 ? -1 : Find(Math.Max(next, Find(index, other => other.IsBlank)), IsDense);
        next = next >= 0 && !IsHeader(_records[next]).IsHeader && pastGap > next && pastGap < next + 8 && IsSureHeader(pastGap)
            && _records[next].Filled < _width ? pastGap : next;
        if (next < 0 || next > index + MostTitleLines)
            return false;
        if (isComment || isSparse)
        {
            return IsHeader(_records[next]).IsHeader || (isSparse && Vote(record).Data == 0 && (Forms[0] is not null || isComment)
                && !_records.Take(next).Any(LineKinds.IsNames));
        }

        // Names over groups of columns stand directly above the header, at intervals; notes are packed to the left.
        var isPackedLeft = record.Fields.Take(record.Filled).All(cell => !cell.IsBlank);
        return (isSetApart || isPackedLeft) && IsSureHeader(next);
    }

    private bool IsDense(TextRecord record) => record.HasWidth(_width) && record.Filled * 2 > _width && !LineKinds.IsComment(record.Raw);

    private bool IsSureHeader(int index) => _records[index].HasWidth(_width) && IsHeader(_records[index]) is (true, false);

    private (bool IsHeader, bool IsClose) IsHeader(TextRecord record)
    {
        var (names, data) = Vote(record);
        if (names + data > 0)
        {
            return (names > data || (names == data && record.Fields.Count(cell => CellForm.IsValue(CellForm.Of(cell.Text))) < names),
                Math.Min(names, data) > 0);
        }

        // Only text: names are short, distinct, and do not come again in their column.
        var texts = record.Texts.Where(text => text.Length > 0).ToList();
        var recurs = record.HasWidth(_width) && _body.Exists(row => Enumerable.Range(0, _width)
            .Any(i => !row.Fields[i].IsBlank && row.Fields[i].Text == record.Fields[i].Text));
        var hasGaps = record.Fields.Skip(1).Reverse().SkipWhile(cell => cell.IsBlank).Any(cell => cell.IsBlank);
        return (!recurs && !hasGaps && texts.Distinct()
            .Count() * 4 >= texts.Count * 3 && texts.TrueForAll(text => text.Length <= 120), IsClose: true);
    }

    private (int Names, int Data) Vote(TextRecord record)
    {
        var (names, data) = LineKinds.Vote(record.Fields, Forms);
        if (!record.HasWidth(_width) || _body.Count == 0)
            return (names, data);

        // A numbered name only abstains, because a code may look like one by chance.
        var years = LineKinds.CountYearNames(record, _body);
        return (names + years, Math.Max(0, data - years - LineKinds.CountNumberedNames(record, _body, Forms)));
    }

    private int HeaderRows(int first)
    {
        var rows = 1;
        while (rows < MostHeaderRows && first + rows < _records.Count && _records[first + rows] is var next && next.HasWidth(_width)
            && !next.IsBlank)
        {
            // A data row with "unknown" for a number must not be taken for names, so one such cell is not enough.
            var (upper, (names, data)) = (_records[first + rows - 1], Vote(next));
            var spansGroups = upper.Filled < _width || upper.Texts.Distinct().Count() < _width;
            var isUnits = next.Fields[0].IsBlank && next.Fields.Where((cell, i) => cell.Text.Length > (Forms[i] is null ? 0 : 8))
                .ToList() is [];
            var isMoreNames = data == 0 && names >= (spansGroups || isUnits ? 1 : 2) && !LineKinds.IsRuler(next)
                && !LineKinds.IsComment(next.Raw)
                && !LineKinds.HasPlaceholder(next)
                && !_body.Exists(row => row != next && Enumerable.Range(0, _width)
                    .Any(i => !next.Fields[i].IsBlank && row.Fields[i].Text == next.Fields[i].Text));
            if (!isMoreNames && !next.Texts.SequenceEqual(upper.Texts))
                break;
            rows++;
        }

        return rows;
    }

    /// <summary>A line of names with a delimiter too many or too few, a stray quote, or another delimiter.</summary>
    private bool IsDamagedHeader(TextRecord record, bool isDirectlyAbove, bool rowBelowCouldBeHeader)
    {
        if (LineKinds.IsComment(record.Raw) || LineKinds.HasValue(record))
            return false;
        if (record.Width == 1)
            return _width > 2 && isDirectlyAbove && !rowBelowCouldBeHeader && HeaderNames.InOtherDelimiter(record, _width) is not null;
        var isSentence = record.Fields.Skip(1).All(cell => cell.Text.StartsWith(' '));
        return !isSentence && (rowBelowCouldBeHeader
            ? isDirectlyAbove && Math.Abs(record.Width - _width) <= 1 && record.Filled > 2
            : record.Filled * 2 >= _width);
    }

    /// <summary>In a file without a header, malformed rows above the first whole one are data, not titles.</summary>
    private int FirstDamagedRow(int first)
    {
        while (first > 0 && _records[first - 1] is var above && !above.IsBlank && !LineKinds.IsComment(above.Raw)
            && (Vote(above).Data > 0 || (above.Filled > 1 && above.Filled * 2 >= _width)
                || HeaderNames.InOtherDelimiter(above, _width, DialectCandidates.Usual) is not null))
        {
            first--;
        }

        return first;
    }

    private int NearestAbove(int index)
    {
        // A damaged first data row may lie between the header and the first whole row.
        var above = Enumerable.Range(0, index).Reverse().Where(i => !_records[i].IsBlank && !LineKinds.IsRuler(_records[i])).Take(4);
        return above.Where(i => !LineKinds.HasValue(_records[i])).DefaultIfEmpty(-1).First();
    }

    private int Find(int from, Func<TextRecord, bool> matches) =>
        Enumerable.Range(from, _records.Count - from).Where(i => matches(_records[i])).DefaultIfEmpty(-1).First();
}
