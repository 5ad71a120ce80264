using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>What a cell looks like, coarsely: enough to tell names from values and one column from the next.</summary>
internal static partial class CellForm
{
    public const string Empty = "";
    public const string Words = "words";
    public const string Number = "number";
    public const string Date = "date";
    private const string Code = "code ";
    private const int LongestValue = 64;
    private static readonly SearchValues<char> NotInCodes = SearchValues.Create(" \t,;|\"");

    public static string Of(string cell)
    {
        var text = cell.AsSpan().Trim();
        if (text.IsEmpty)
            return Empty;
        if (text.Length < 2000 && Link().IsMatch(text))
            return "link";
        if (text.Length > LongestValue)
            return Words;
        Span<byte> buffer = stackalloc byte[LongestValue * 3];
        ReadOnlySpan<byte> bytes = buffer[..Encoding.UTF8.GetBytes(text, buffer)];
        if (CellText.IsNullMarker(bytes) || bytes.SequenceEqual("NaN"u8))
            return Empty;
        if (!text.ContainsAnyInRange('0', '9'))
            return CellText.TryParseBoolean(bytes, out _) ? "boolean" : Words;
        if (IsAmount(bytes))
            return Number;
        if (IsDate(bytes))
            return Date;
        if (Moment().IsMatch(text))
            return "moment";
        return text.ContainsAny(NotInCodes) ? Words : Code + Run().Replace(text.ToString(), "x");
    }

    /// <summary>A number, date, time, truth value or link: something that is rarely a column's name.</summary>
    public static bool IsValue(string form) => form is not (Empty or Words) && !form.StartsWith(Code, StringComparison.Ordinal);

    /// <summary>The form that most filled cells of a column share, or null for free text.</summary>
    public static string? Dominant(IEnumerable<string> cells)
    {
        var forms = cells.Select(Of).Where(form => form != Empty).ToList();
        var (form, count) = forms.CountBy(form => form).OrderByDescending(group => group.Value).FirstOrDefault();
        return form is null or Words || count < forms.Count * 0.65 ? null : form;
    }

    /// <summary>Whether a cell of a column of numbers or dates is something else. Empty cells and null markers are not.</summary>
    public static bool IsOutOfPlace(ReadOnlySpan<byte> cell, string form) =>
        CellText.Trim(cell) is { IsEmpty: false } text && !(form == Number ? IsAmount(text) : IsDate(text)) && !CellText.IsNullMarker(text);

    private static bool IsDate(ReadOnlySpan<byte> text) =>
        DateText.TryParse(text, false, out _, out _) || DateText.TryParse(text, true, out _, out _);

    private static bool IsAmount(ReadOnlySpan<byte> text) =>
        IsNumber(text.TrimEnd("% "u8)) || (CellText.TrySplitCurrency(text, out var amount, out _, out _) && IsNumber(amount));

    private static bool IsNumber(ReadOnlySpan<byte> text) => NumberText.TryParsePlain(text, (byte)'.', out _, out _)
        || NumberText.TryParseDouble(text, false, exact: false, out _, out _) || NumberText.TryParse(text, true, out _);

    [GeneratedRegex(@"^(?:(?:https?|ftp)://[^\s""|;,]+(?:[,;][^\s""|;,=]+=[^\s""|;,]*)*|[\w.+-]+@[\w-]+(?:\.[\w-]+)+)$")]
    private static partial Regex Link();

    [GeneratedRegex(@"^(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}(?:[ T]|$))?(?:\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])?)?$")]
    private static partial Regex Moment();

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Run();
}
