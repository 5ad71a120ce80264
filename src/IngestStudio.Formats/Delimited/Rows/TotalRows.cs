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

    /// <summary>Whether a row has numbers, and beside them either nothing or first a word for a total.</summary>
    public static bool IsCandidate(TextRecord row, TableLayout layout)
    {
        var filled = Enumerable.Range(0, layout.Width).Where(i => !row.Fields[i].IsBlank).ToList();
        var labels = filled.FindAll(i => !HoldsNumber(row, layout, i));
        return labels.Count < filled.Count
            && (labels is [var first, ..] ? TotalWord().IsMatch(row.Fields[first].Text) : row.Fields[0].IsBlank);
    }

    /// <summary>Some columns may hold an average or a share, so half of the numbers are enough, or without a label most of them.</summary>
    /// <param name="offset">Where the row starts.</param>
    public static bool AddsUp(TextRecord row, long offset, DelimitedPlan plan)
    {
        if (offset > LargestFile)
            return false;
        var layout = plan.Layout;
        var columns = Enumerable.Range(0, layout.Width).Where(i => HoldsNumber(row, layout, i)).ToArray();
        var sums = new (double Point, double Comma, int Terms)[columns.Length];
        var window = new TextWindow(plan.Content.OpenAt(layout.DataOffset), plan.Encoding, layout.DataOffset, offset);
        var cursor = new RecordCursor(plan.Content.Name, window, plan.Dialect, layout.Width + layout.TrailingFields);
        var settled = plan with { Encoding = plan.Encoding with { Certainty = Certainty.Known } };
        using var above = new RowReader(settled, cursor, _ => { }, addsUpTotals: false);
        while (above.Next())
        {
            for (var i = 0; i < columns.Length; i++)
            {
                var (point, comma) = (Amount(cursor[columns[i]], decimalComma: false), Amount(cursor[columns[i]], decimalComma: true));
                sums[i] = (sums[i].Point + point, sums[i].Comma + comma, sums[i].Terms + (point != 0 || comma != 0 ? 1 : 0));
            }
        }

        // One value that comes again is not a sum.
        var matches = columns.Select(i => Encoding.UTF8.GetBytes(row.Fields[i].Text)).Where((total, i) => sums[i].Terms > 1
            && (Agree(sums[i].Point, Amount(total, decimalComma: false)) || Agree(sums[i].Comma, Amount(total, decimalComma: true))));
        return matches.Count() * 2 >= columns.Length + (row.Filled > columns.Length ? 0 : 1);
    }

    /// <summary>A row such as <c>North Total,,20.75</c>, which leaves out what every other row has.</summary>
    public static bool IsSubtotal(TextRecord row, TableLayout layout) => EndsWithTotal(row.Fields[0].Text)
        && layout.AlwaysFilled.Any(i => row.Fields[i].IsBlank && layout.Forms[i] != CellForm.Number)
        && row.Filled > 1 && Enumerable.Range(1, layout.Width - 1).All(i => row.Fields[i].IsBlank || HoldsNumber(row, layout, i));

    public static bool EndsWithTotal(string label) => LastWordTotal().IsMatch(label);

    private static bool HoldsNumber(TextRecord row, TableLayout layout, int column) =>
        layout.Forms[column] == CellForm.Number && CellForm.Of(row.Fields[column].Text) == CellForm.Number;

    private static bool Agree(double sum, double total) => Math.Abs(sum - total) < Math.Min(0.0051, Math.Abs(total) / 1000);

    private static double Amount(ReadOnlySpan<byte> cell, bool decimalComma)
    {
        var text = CellText.Trim(cell).TrimEnd("% "u8);
        var isAmount = CellText.TrySplitCurrency(text, out var amount, out var negative, out _);
        return NumberText.TryParse(isAmount ? amount : text, decimalComma, out var number)
            ? (isAmount && negative ? -1 : 1) * (double)number.Unscaled / Math.Pow(10, number.Scale)
            : 0;
    }

    [GeneratedRegex(
        @"\b(?:(?:sub)?totaa?l(?:e|i|es|s|t)?|sum(?:me|ma|a)?|somme|(?:ins)?gesamt\w*|ergebnis|all|overall|razem|celkem|yhteensä"
            + @"|összesen|toplam|итого|всего)\b|[合总總][计計]|합계",
        RegexOptions.IgnoreCase)]
    private static partial Regex TotalWord();

    [GeneratedRegex(@"\b(?:sub)?total$", RegexOptions.IgnoreCase)]
    private static partial Regex LastWordTotal();
}
