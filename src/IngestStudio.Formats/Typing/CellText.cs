using System.Text;

namespace IngestStudio.Formats.Typing;

/// <summary>The small vocabularies of cells: padding, truth values, null markers and currency signs.</summary>
internal static class CellText
{
    private static readonly string[] NullMarkers = ["N/A", "NA", "n.a.", "null", "(null)", "none", "nil", @"\N", "-", "--", "?"];

    private static readonly string[] SheetErrors =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#GETTING_DATA"];

    private static readonly byte[][] CurrencySigns =
    [
        .. "US$ R$ $ € £ ¥ ₹ ₩ ₽ ₺ ₪ zł Kč kr. kr USD EUR GBP CHF JPY CNY INR CAD AUD SEK NOK DKK PLN".Split(' ')
            .Select(Encoding.UTF8.GetBytes),
    ];

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        text = text.Trim(" \t"u8);
        while (text.StartsWith("\u00A0"u8))
            text = text[2..].TrimStart((byte)' ');
        while (text.EndsWith("\u00A0"u8))
            text = text[..^2].TrimEnd((byte)' ');
        return text;
    }

    public static bool TryParseBoolean(ReadOnlySpan<byte> text, out bool value)
    {
        value = Ascii.EqualsIgnoreCase(text, "true"u8);
        return value || Ascii.EqualsIgnoreCase(text, "false"u8);
    }

    public static bool IsNullMarker(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty || (text.Length > 6 && text[0] != '#') || char.IsAsciiDigit((char)text[^1]))
            return false;
        foreach (var marker in text[0] == '#' ? SheetErrors : NullMarkers)
        {
            if (Ascii.EqualsIgnoreCase(text, marker))
                return true;
        }

        return false;
    }

    public static bool StartsWithSheetError(string line) =>
        Array.Exists(SheetErrors, error => line.StartsWith(error, StringComparison.Ordinal));

    /// <summary>
    /// Finds the number in <c>$1,200.50</c>, <c>-€5</c>, <c>12,50 EUR</c> or in an accountant's <c>(40)</c> or <c>40-</c>.
    /// </summary>
    /// <param name="sign">Identifies the currency sign, counted from 1; 0 if there is none.</param>
    public static bool TrySplitCurrency(ReadOnlySpan<byte> text, out ReadOnlySpan<byte> amount, out bool negative, out int sign)
    {
        negative = text is [(byte)'(', .., (byte)')'] or [(byte)'-', ..] or [.., (byte)'-'];
        amount = !negative ? text : text[0] == '-' ? text[1..] : text[^1] == '-' ? text[..^1] : text[1..^1];
        for (sign = 1; sign <= CurrencySigns.Length; sign++)
        {
            var symbol = CurrencySigns[sign - 1];
            if (amount.StartsWith(symbol) || amount.EndsWith(symbol))
            {
                amount = Trim(amount.StartsWith(symbol) ? amount[symbol.Length..] : amount[..^symbol.Length]);
                return !amount.IsEmpty;
            }
        }

        sign = 0;
        return negative && text[0] != '-' && amount is [>= (byte)'0' and <= (byte)'9', ..];
    }

    /// <summary>At most this many characters and then an ellipsis, never cut within a surrogate pair.</summary>
    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)] + "…";

    /// <summary>A value for a message: quoted, on one line and short.</summary>
    public static string Quote(string text) => $"'{(text.Length > 60 ? Shorten(text, 57) : text).ReplaceLineEndings(" ")}'";

    public static string Quote(ReadOnlySpan<byte> text) => Quote(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 256)]));
}
