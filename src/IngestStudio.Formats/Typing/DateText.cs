using System.Text;

namespace IngestStudio.Formats.Typing;

/// <summary>Reads dates and times that have a four-digit year. A time without a zone is taken as UTC.</summary>
internal static class DateText
{
    private static readonly int EpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private static readonly string[] Months =
        ["January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November", "December"];

    /// <param name="monthFirst">How to read <c>01/02/2024</c>. Year-first dates and named months read the same either way.</param>
    public static bool TryParse(ReadOnlySpan<byte> text, bool monthFirst, out long micros, out bool hasTime)
    {
        (micros, hasTime) = (0, false);
        if (text.Length is < 8 or > 48 || !TakeDate(ref text, monthFirst, out var year, out var month, out var day))
            return false;
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return false;
        micros = (new DateOnly(year, month, day).DayNumber - EpochDay) * TimeSpan.MicrosecondsPerDay;
        if (text.IsEmpty)
            return true;
        hasTime = true;
        return (Take(ref text, "T"u8) || Take(ref text, " "u8) || Take(ref text, ", "u8))
            && TakeTime(ref text, ref micros) && TakeZone(ref text, ref micros) && text.IsEmpty;
    }

    private static bool TakeDate(ref ReadOnlySpan<byte> text, bool monthFirst, out int year, out int month, out int day)
    {
        (year, day) = (0, 0);
        if (TakeMonthName(ref text, out month))
        {
            return Take(ref text, " "u8) && TakeNumber(ref text, 1, 2, out day)
                && (Take(ref text, ", "u8) || Take(ref text, " "u8)) && TakeNumber(ref text, 4, 4, out year);
        }

        var yearFirst = TakeNumber(ref text, 4, 4, out year);
        if ((!yearFirst && !TakeNumber(ref text, 1, 2, out day)) || text is not [(byte)'-' or (byte)'/' or (byte)'.' or (byte)' ', ..])
            return false;
        var separator = text[..1];
        text = text[1..];
        var named = TakeMonthName(ref text, out month);
        if ((!named && (separator[0] == ' ' || !TakeNumber(ref text, 1, 2, out month))) || !Take(ref text, separator))
            return false;
        if (yearFirst)
            return TakeNumber(ref text, 1, 2, out day);
        if (monthFirst && !named)
            (day, month) = (month, day);
        return TakeNumber(ref text, 4, 4, out year);
    }

    private static bool TakeTime(ref ReadOnlySpan<byte> text, ref long micros)
    {
        var second = 0;
        if (!TakeNumber(ref text, 1, 2, out var hour) || !Take(ref text, ":"u8) || !TakeNumber(ref text, 2, 2, out var minute))
            return false;
        if (Take(ref text, ":"u8) && (!TakeNumber(ref text, 2, 2, out second) || !TakeFraction(ref text, ref micros)))
            return false;
        var suffix = text.TrimStart((byte)' ');
        suffix = suffix.StartsWith("\u202F"u8) ? suffix[3..] : suffix;
        if (suffix is [(byte)'A' or (byte)'a' or (byte)'P' or (byte)'p', (byte)'M' or (byte)'m', ..])
        {
            if (hour is < 1 or > 12)
                return false;
            hour = (hour % 12) + (suffix[0] is (byte)'P' or (byte)'p' ? 12 : 0);
            text = suffix[2..];
        }

        micros += (((hour * 60) + minute) * TimeSpan.MicrosecondsPerMinute) + (second * 1_000_000L);
        return hour < 24 && minute < 60 && second < 60;
    }

    private static bool TakeFraction(ref ReadOnlySpan<byte> text, ref long micros)
    {
        if (!Take(ref text, "."u8) && !Take(ref text, ","u8))
            return true;
        var digits = 0;
        for (; digits < text.Length && char.IsAsciiDigit((char)text[digits]); digits++)
        {
            // Digits past the microsecond would be lost.
            if (digits < 6)
                micros += (text[digits] - '0') * NumberText.PowersOfTen[5 - digits];
            else if (text[digits] != '0')
                return false;
        }

        text = text[digits..];
        return digits > 0;
    }

    private static bool TakeZone(ref ReadOnlySpan<byte> text, ref long micros)
    {
        Take(ref text, " "u8);
        if (text.IsEmpty || Take(ref text, "Z"u8) || Take(ref text, "UTC"u8) || Take(ref text, "GMT"u8))
            return true;
        var (sign, minutes) = (Take(ref text, "+"u8) ? 1 : Take(ref text, "-"u8) ? -1 : 0, 0);
        if (TakeNumber(ref text, 4, 4, out var hours))
            (hours, minutes) = Math.DivRem(hours, 100);
        else if (!TakeNumber(ref text, 2, 2, out hours) || (Take(ref text, ":"u8) && !TakeNumber(ref text, 2, 2, out minutes)))
            return false;
        micros -= sign * ((hours * 60) + minutes) * TimeSpan.MicrosecondsPerMinute;
        return sign != 0 && hours <= 18 && minutes < 60;
    }

    private static bool TakeMonthName(ref ReadOnlySpan<byte> text, out int month)
    {
        var length = 0;
        while (length < text.Length && char.IsAsciiLetter((char)text[length]))
            length++;
        for (month = 1; length >= 3 && month <= Months.Length; month++)
        {
            if (Ascii.EqualsIgnoreCase(text[..length], Months[month - 1].AsSpan(0, length == 3 ? 3 : Months[month - 1].Length)))
            {
                text = text[length..];
                return true;
            }
        }

        return false;
    }

    private static bool TakeNumber(ref ReadOnlySpan<byte> text, int minDigits, int maxDigits, out int value)
    {
        var digits = value = 0;
        for (; digits < text.Length && digits <= maxDigits && char.IsAsciiDigit((char)text[digits]); digits++)
            value = (value * 10) + (text[digits] - '0');
        if (digits < minDigits || digits > maxDigits)
            return false;
        text = text[digits..];
        return true;
    }

    private static bool Take(ref ReadOnlySpan<byte> text, ReadOnlySpan<byte> expected)
    {
        if (!text.StartsWith(expected))
            return false;
        text = text[expected.Length..];
        return true;
    }
}
