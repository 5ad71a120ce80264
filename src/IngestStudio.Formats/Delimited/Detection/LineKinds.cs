using System.Globalization;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Tells what a line is by its looks.</summary>
internal static partial class LineKinds
{
    private const int LongestName = 120;

    public static bool IsComment(string raw) =>
        raw is ['#', ..] ? !CellText.StartsWithSheetError(raw) : raw is ['/', '/', ..] or ['-', '-', ' ', ..] or ['`', '`', '`', ..];

    /// <summary>The line that SQL tools and Markdown draw under a header.</summary>
    public static bool IsRuler(TextRecord record) =>
        record.Fields.All(cell => cell.Text.All(c => c is '-' or '=' or '+' or ' ' or ':'))
            && record.Filled >= Math.Max(record.Width - 2, Math.Min(2, record.Width))
        && record.Raw.Count(c => c is '-' or '=') >= Math.Max(3, record.Filled * 2) && record.Fields.Any(cell => cell.Text.Length > 2);

    /// <summary>Whether a cell holds what people write where a value is missing.</summary>
    public static bool HasPlaceholder(TextRecord record) => record.Fields.Any(cell => cell.Text.Trim().ToUpperInvariant()
        is "TBD" or "TBA" or "TBC" or "PENDING" or "UNKNOWN" or "MISSING" or "NOT AVAILABLE" or "NOT SET" or "ERROR" or "INVALID");

    public static bool HasValue(TextRecord record) => record.Fields.Any(cell => CellForm.IsValue(CellForm.Of(cell.Text)));

    /// <summary>Whether a record could name columns, judged on its own: all filled but perhaps the first, and no values.</summary>
    public static bool IsNames(TextRecord record) =>
        record.Filled > 0 && record.Fields.Skip(1).All(cell => !cell.IsBlank)
        && record.Fields.All(cell => cell.Text.Length <= LongestName) && !HasValue(record);

    /// <summary>
    /// Compares a record with the columns below it: cells that break their column's form are names, cells that share it are data.
    /// </summary>
    public static (int Names, int Data) Vote(IReadOnlyList<Field> cells, IReadOnlyList<string?> forms)
    {
        var (names, data) = (0, 0);
        for (var i = 0; i < Math.Min(cells.Count, forms.Count); i++)
        {
            var form = CellForm.Of(cells[i].Text);
            if (form == CellForm.Empty || (forms[i] is null && !CellForm.IsValue(form)))
                continue;
            (names, data) = form == forms[i] || forms[i] is null ? (names, data + 1) : (names + 1, data);
        }

        return (names, data);
    }

    /// <summary>Counts names such as <c>2021,2022,2023</c>: evenly rising years above columns that hold other things.</summary>
    public static int CountYearNames(TextRecord record, IReadOnlyList<TextRecord> body)
    {
        var years = Enumerable.Range(0, record.Width)
            .Where(i => Year(record.Fields[i]) is not null && body.Count(row => Year(row.Fields[i]) is not null) * 2 < body.Count)
            .Select(i => Year(record.Fields[i])!.Value).ToList();
        return years.Count > 1 && years.Zip(years.Skip(1), (a, b) => b - a).Distinct().ToList() is [not 0 and >= -10 and <= 10]
            ? years.Count
            : 0;
    }

    /// <summary>
    /// Counts names such as <c>address2</c> that have the form of the codes below them, but not their make. One alone may be a user name.
    /// </summary>
    public static int CountNumberedNames(TextRecord record, IReadOnlyList<TextRecord> body, IReadOnlyList<string?> forms)
    {
        var numbered = Enumerable.Range(0, record.Width)
            .Where(i => NumberedName().IsMatch(record.Fields[i].Text) && !body.Any(row => NumberedName().IsMatch(row.Fields[i].Text)))
            .ToList();
        return numbered.Count > 1 ? numbered.Count(i => CellForm.Of(record.Fields[i].Text) == forms[i]) : 0;
    }

    [GeneratedRegex(@"^\p{L}[\p{L}_]{2,}\d{1,2}$")]
    private static partial Regex NumberedName();

    private static int? Year(Field cell) =>
        int.TryParse(cell.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var year) && year is >= 1800 and <= 2200 ? year : null;
}
