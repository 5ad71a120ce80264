using System.Text;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>Knows a total that looks like any other row by its arithmetic: its numbers are the sums of the rows above it.</summary>
internal static partial class TotalRows
{
    /// <summary>Adding up reads the file once more, on one thread.</summary>
    private const long LargestFile = 32 << 20;

    private const int TellingDigits = 3;

    /// <summary>
    /// Whether a row has numbers that could prove it a total, and beside them either nothing or first a word for a total.
    /// </summary>
    public static bool IsCandidate(TextRecord row, TableLayout layout) =>
        (Label(row, layout) is { } label ? TotalWord().IsMatch(label) : row.Fields[0].IsBlank)
        && RuleOutChance(NumberColumns(row, layout), row, layout);

    /// <summary>Some columns may hold an average or a share, so half of the numbers are enough, or without a label most of them.</summary>
    /// <param name="offset">Where the row starts.</param>
    public static bool AddsUp(TextRecord row, long offset, DelimitedPlan plan)
    {
        if (offset > LargestFile)
            return false;
        var layout = plan.Layout;
        var columns = NumberColumns(row, layout);
        var sums = new (double Point, double Comma, int Terms)[columns.Length];
        var window = new TextWindow(plan.Content.OpenAt(layout.DataOffset), plan.Encoding, layout.DataOffset, offset);
        var cursor = new RecordCursor(plan.Content.Name, window, plan.Dialect, layout.Width + layout.TrailingFields);
        var settled = plan with { Encoding = plan.Encoding with { Certainty = Certainty.Known } };
        using var above = new RowReader(settled, cursor, _ => { }, addsUpTotals: false);
        while (above.Next())
        {
            for (var i = 0; i < columns.Length; i++)
            {
                var (point, comma) = Amounts(cursor[columns[i]]);
                sums[i] = (sums[i].Point + point, sums[i].Comma + comma, sums[i].Terms + (point != 0 || comma != 0 ? 1 : 0));
            }
        }

        // One value that comes again is not a sum.
        var matches = columns.Where((column, i) => sums[i].Terms > 1
            && Amounts(Encoding.UTF8.GetBytes(row.Fields[column].Text)) is var (point, comma)
            && (Agree(sums[i].Point, point) || Agree(sums[i].Comma, comma))).ToArray();
        return matches.Length * 2 >= columns.Length + (Label(row, layout) is null ? 1 : 0) && RuleOutChance(matches, row, layout);
    }

    /// <summary>A row such as <c>North Total,,20.75</c>, which leaves out what every other row has.</summary>
    public static bool LooksLikeSubtotal(TextRecord row, TableLayout layout) => EndsWithTotal(row.Fields[0].Text)
        && layout.AlwaysFilled.Any(i => row.Fields[i].IsBlank && layout.Forms[i] != CellForm.Number)
        && row.Filled > 1 && Enumerable.Range(1, layout.Width - 1).All(i => row.Fields[i].IsBlank || HoldsNumber(row, layout, i));

    /// <summary>A product may be called <c>Colgate Total</c>, so one such row must say <c>Subtotal</c> or name a group above it.</summary>
    public static bool ShowsSubtotals(IReadOnlyList<TextRecord> sample, TableLayout layout) => sample.Where((row, at) =>
        LooksLikeSubtotal(row, layout) && row.Fields[0].Text[..^"total".Length].TrimEnd(' ', '-') is [_, ..] group
        && (group.Equals("sub", StringComparison.OrdinalIgnoreCase) || sample.Take(at).Any(above => above.Fields[0].Text == group))).Any();

    public static bool EndsWithTotal(string label) => LastWordTotal().IsMatch(label);

    /// <summary>
    /// Ids, ranks and counts add up by chance, as 1, 2, 3 do, so the first digit of a sum proves nothing. Neither do the zeros of a
    /// round one, unless the label says nothing but "total".
    /// </summary>
    private static bool RuleOutChance(int[] columns, TextRecord row, TableLayout layout)
    {
        var numbers = columns.Select(i => string.Concat(row.Fields[i].Text.Where(char.IsAsciiDigit)));
        return Label(row, layout) is { } label && TotalWord().Match(label).Value == label.Trim(' ', ':')
            ? numbers.Any(digits => digits.Length > 1)
            : numbers.Sum(digits => Math.Max(0, digits.Trim('0').Length - 1)) >= TellingDigits;
    }

    private static string? Label(TextRecord row, TableLayout layout) =>
        row.Fields.Take(layout.Width).Where((cell, i) => !cell.IsBlank && !HoldsNumber(row, layout, i)).Select(cell => cell.Text)
            .FirstOrDefault();

    private static int[] NumberColumns(TextRecord row, TableLayout layout) =>
        [.. Enumerable.Range(0, layout.Width).Where(i => HoldsNumber(row, layout, i))];

    private static bool HoldsNumber(TextRecord row, TableLayout layout, int column) =>
        layout.Forms[column] == CellForm.Number && CellForm.Of(row.Fields[column].Text) == CellForm.Number;

    private static bool Agree(double sum, double total) => Math.Abs(sum - total) < Math.Min(0.0051, Math.Abs(total) / 1000);

    /// <summary>The value with a decimal point and with a decimal comma, or 0. Only a point before three digits may group them.</summary>
    private static (double Point, double Comma) Amounts(ReadOnlySpan<byte> cell) =>
        NumberText.TryParsePlain(cell, (byte)'.', out var unscaled, out var scale) && scale != 3
            ? scale == 0 ? (unscaled, unscaled) : (unscaled / Math.Pow(10, scale), 0)
            : (Amount(cell, decimalComma: false), Amount(cell, decimalComma: true));

    private static double Amount(ReadOnlySpan<byte> cell, bool decimalComma)
    {
        var text = CellText.Trim(cell).TrimEnd("% "u8);
        var isAmount = CellText.TrySplitCurrency(text, out var amount, out var negative, out _);
        return NumberText.TryParse(isAmount ? amount : text, decimalComma, out var number)
            ? (isAmount && negative ? -1 : 1) * (double)number.Unscaled / Math.Pow(10, number.Scale)
            : 0;
    }

    [GeneratedRegex(
        @"\b(?:(?:grand |sub)?totaa?l(?:e|i|es|s|t)?|sum(?:me|ma|a)?|somme|(?:ins)?gesamt\w*|ergebnis|all|overall|razem|celkem"
            + @"|yhteensä|összesen|toplam|итого|всего)\b|[合总總][计計]|합계",
        RegexOptions.IgnoreCase)]
    private static partial Regex TotalWord();

    [GeneratedRegex(@"\b(?:sub)?total\z", RegexOptions.IgnoreCase)]
    private static partial Regex LastWordTotal();
}
