using System.Globalization;
using System.Runtime.CompilerServices;

namespace IngestStudio.Formats.Typing;

[Flags]
internal enum NumberMarks
{
    None = 0,
    LeadingZero = 1,
    Plus = 2,
    Minus = 4,
    GroupedBySpace = 8,
    Exponent = 16,

    /// <summary>An exponent that could be part of a code, as in <c>12E3</c>.</summary>
    BareExponent = 32,
}

internal readonly record struct ParsedNumber(Int128 Unscaled, int IntegerDigits, int Scale, NumberMarks Marks);

/// <summary>Reads numbers exactly, with a decimal point or comma and with thousands separators.</summary>
internal static class NumberText
{
    public const int DigitsThatSurviveADouble = 15;

    private const int MaxDigits = Columns.DataType.MaxPrecision;

    public static ReadOnlySpan<long> PowersOfTen =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
        1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000,
        100_000_000_000_000_000, 1_000_000_000_000_000_000,
    ];

    public static Int128 PowerOfTen(int exponent) =>
        exponent < PowersOfTen.Length ? PowersOfTen[exponent] : PowersOfTen[^1] * PowerOfTen(exponent - PowersOfTen.Length + 1);

    /// <summary>The hot path: an optional minus, then at most 18 characters of digits and one inner mark, without a leading zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParsePlain(ReadOnlySpan<byte> text, byte mark, out long unscaled, out int scale)
    {
        (unscaled, scale) = (0, 0);
        var negative = !text.IsEmpty && text[0] == '-';
        text = negative ? text[1..] : text;
        if (text.Length is 0 or > 18 || (text[0] == '0' && text.Length > 1 && text[1] != mark))
            return false;
        long value = 0;
        for (var i = 0; i < text.Length; i++)
        {
            var digit = (uint)(text[i] - '0');
            if (digit <= 9)
                value = (value * 10) + digit;
            else if (text[i] == mark && scale == 0 && i > 0 && i < text.Length - 1)
                scale = text.Length - 1 - i;
            else
                return false;
        }

        unscaled = negative ? -value : value;
        return true;
    }

    public static bool TryParse(ReadOnlySpan<byte> text, bool decimalComma, out ParsedNumber number)
    {
        number = default;
        var marks = TakeSign(ref text);
        var at = text.IndexOf(decimalComma ? (byte)',' : (byte)'.');
        var whole = at < 0 ? text : text[..at];
        var fraction = at < 0 ? [] : text[(at + 1)..];
        if (text.IsEmpty || (at >= 0 && fraction.IsEmpty) || fraction.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            return false;
        if (whole.ContainsAnyExceptInRange((byte)'0', (byte)'9') && !IsGrouped(whole, decimalComma, hasFraction: at >= 0, ref marks))
            return false;
        if (whole is [(byte)'0', _, ..])
            marks |= NumberMarks.LeadingZero;

        var (value, digits) = (Int128.Zero, 0);
        foreach (var character in whole.TrimStart((byte)'0'))
        {
            if (char.IsAsciiDigit((char)character) && ++digits <= MaxDigits)
                value = (value * 10) + (character - '0');
        }

        if (digits + fraction.Length > MaxDigits)
            return false;
        foreach (var character in fraction)
            value = (value * 10) + (character - '0');
        number = new ParsedNumber(marks.HasFlag(NumberMarks.Minus) ? -value : value, digits, fraction.Length, marks);
        return true;
    }

    /// <param name="exact">Refuse a number whose digits a double would not give back.</param>
    public static bool TryParseDouble(ReadOnlySpan<byte> text, bool decimalComma, bool exact, out double value, out NumberMarks marks)
    {
        (value, marks) = (0, NumberMarks.Exponent);
        if (TryParseNonFinite(text, ref value))
            return true;
        var (at, exponent) = (text.IndexOfAny((byte)'e', (byte)'E'), 0);
        if (at >= 0 && !int.TryParse(text[(at + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent))
            return false;
        if (Math.Abs((long)exponent) > 1000 || !TryParse(at < 0 ? text : text[..at], decimalComma, out var mantissa))
            return false;
        var isBare = at >= 0 && mantissa.Scale == 0 && char.IsAsciiDigit((char)text[at + 1]);
        marks = mantissa.Marks | (at < 0 ? NumberMarks.None : isBare ? NumberMarks.BareExponent : NumberMarks.Exponent);

        Span<char> plain = stackalloc char[64];
        plain.TryWrite(CultureInfo.InvariantCulture, $"{mantissa.Unscaled}E{exponent - mantissa.Scale}", out var length);
        value = double.Parse(plain[..length], CultureInfo.InvariantCulture);
        if (!double.IsFinite(value))
            return false;
        return !exact || mantissa.Unscaled == 0 || (value != 0 && KeepsDigits(value, Int128.Abs(mantissa.Unscaled)));
    }

    private static bool KeepsDigits(double value, Int128 digits)
    {
        if (digits < PowersOfTen[DigitsThatSurviveADouble])
            return true;
        var written = digits.ToString(CultureInfo.InvariantCulture).TrimEnd('0');
        return written == Significant("R") || written == Significant($"E{written.Length - 1}");

        string Significant(string format) =>
            string.Concat(value.ToString(format, CultureInfo.InvariantCulture).TakeWhile(c => c != 'E').Where(char.IsAsciiDigit)).Trim('0');
    }

    private static bool TryParseNonFinite(ReadOnlySpan<byte> text, ref double value)
    {
        var sign = TakeSign(ref text).HasFlag(NumberMarks.Minus) ? -1 : 1;
        if (text.SequenceEqual("NaN"u8) || text.SequenceEqual("nan"u8))
            value = double.NaN;
        else if (text.SequenceEqual("Infinity"u8) || text.SequenceEqual("inf"u8) || text.SequenceEqual("Inf"u8))
            value = sign * double.PositiveInfinity;
        return value != 0;
    }

    private static NumberMarks TakeSign(ref ReadOnlySpan<byte> text)
    {
        var (marks, length) = text switch
        {
            [(byte)'-', ..] => (NumberMarks.Minus, 1),
            [(byte)'+', ..] => (NumberMarks.Plus, 1),
            _ when text.StartsWith("−"u8) => (NumberMarks.Minus, 3),
            _ => (NumberMarks.None, 0),
        };
        text = text[length..];
        return marks;
    }

    private static bool IsGrouped(ReadOnlySpan<byte> whole, bool decimalComma, bool hasFraction, ref NumberMarks marks)
    {
        var first = whole.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        var width = whole[first..].IndexOfAnyInRange((byte)'0', (byte)'9');
        if (first is < 1 or > 3 || whole[0] == '0' || width < 0)
            return false;
        var separator = whole.Slice(first, width);
        var isKnown = separator.SequenceEqual(decimalComma ? "."u8 : ","u8) || separator is [(byte)' ' or (byte)'\'']
            || separator.SequenceEqual("\u00A0"u8) || separator.SequenceEqual("\u202F"u8) || separator.SequenceEqual("’"u8);
        if (!isKnown)
            return false;

        var rest = whole[(first + width)..];
        var (groups, looksLikeAddress) = (1, separator[0] == '.' && !hasFraction);
        foreach (var range in rest.Split(separator))
        {
            // Indian grouping has pairs before the last three digits.
            var group = rest[range];
            var isPair = group.Length == 2 && separator[0] == ',' && first <= 2 && range.End.Value < rest.Length;
            if ((group.Length != 3 && !isPair) || group.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
                return false;
            looksLikeAddress &= group.SequenceCompareTo("255"u8) <= 0;
            groups++;
        }

        marks |= separator[0] == ' ' ? NumberMarks.GroupedBySpace : NumberMarks.None;
        return !(looksLikeAddress && groups == 4 && first == 3);
    }
}
