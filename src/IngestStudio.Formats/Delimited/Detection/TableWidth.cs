using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Decides how many fields the rows of a table have.</summary>
internal static class TableWidth
{
    private const int RowsThatMakeATable = 20;

    /// <summary>The commonest width above one, the earliest on a tie; 1 if the delimiter is rare.</summary>
    public static int Commonest(IReadOnlyList<TextRecord> records)
    {
        var widths = records.Where(record => record.IsSound && record.Width > 1).Select(record => record.Width).ToList();
        return widths.Count == 0 || widths.Count * 4 < records.Count ? 1 : widths.CountBy(width => width).MaxBy(group => group.Value).Key;
    }

    /// <summary>
    /// The width of the first table, which may be shorter than the one below it, or have more ragged rows than whole ones.
    /// </summary>
    public static int OfFirstTable(IReadOnlyList<TextRecord> all, string delimiter)
    {
        var records = all.Where(record => !record.IsBlank && !LineKinds.IsComment(record.Raw)).ToList();

        // Where every line starts with #, it belongs to an order number.
        records = records.Count > 0 ? records : [.. all.Where(LineKinds.HasValue)];
        var commonest = Commonest(records);
        var start = records.FindIndex(record => record.IsSound && record.Filled > 1);
        if (commonest == 1 || start < 0 || records[start].Width == commonest)
            return commonest;

        // Unquoted spaces inside values only ever add fields.
        var first = records[start];
        if (delimiter == " " && LineKinds.IsNames(first) && records.TrueForAll(record => record.Width >= first.Width))
            return first.Width;
        var run = records.Skip(start).TakeWhile(record => record.HasWidth(first.Width)).ToList();
        var isHeader = LineKinds.IsNames(first);
        var laterHeader = records.Skip(start + 1)
            .FirstOrDefault(record => record.Width == commonest) is { } later && LineKinds.IsNames(later);
        if (run.Count >= RowsThatMakeATable && (isHeader || laterHeader))
            return first.Width;
        if (laterHeader)
            return isHeader && run.Count >= (first.Width > 2 ? 2 : 4) && !run.Skip(1).Any(LineKinds.IsNames) ? first.Width : commonest;

        // A header sets the width if a fair share of the rows agrees, or if it names more columns than the rows fill.
        var agreeing = records.Count(record => record.HasWidth(first.Width)) - 1;
        var commonestShare = records.Count(record => record.HasWidth(commonest)) / (double)records.Count;
        return isHeader && (agreeing * 5 >= records.Count || (agreeing > 0 && commonestShare < 0.6) || first.Filled > commonest)
            ? first.Width
            : commonest;
    }
}
