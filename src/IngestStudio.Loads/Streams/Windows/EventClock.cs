using System.Buffers.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Streams;

/// <summary>Reads event times as microseconds since 1970.</summary>
internal static class EventClock
{
    /// <summary>Before every event: the watermark of a stream that has seen none.</summary>
    public const long Never = long.MinValue;

    private const int LongestText = 48;
    private const int FractionDigits = 6;

    private static readonly long YearOne = Micros(DateTimeOffset.MinValue);
    private static readonly long LastMoment = Micros(DateTimeOffset.MaxValue);

    public static long Micros(double seconds) => (long)Math.Round(seconds * 1e6);

    public static long Micros(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset TimeOf(long micros) =>
        DateTimeOffset.UnixEpoch.AddTicks(Math.Max(micros, YearOne) * TimeSpan.TicksPerMicrosecond);

    public static bool CanRead(DataType type) => type.IsTemporal || type == DataType.Text
        || type.Kind is TypeKind.Integer or TypeKind.Long or TypeKind.Double or TypeKind.Decimal;

    public static bool TryRead(ColumnVector vector, int row, out long micros)
    {
        micros = vector.IsNull(row) ? Never : vector switch
        {
            FixedVector<long> { Type.Kind: TypeKind.Date } days => long.CreateSaturating((Int128)days[row] * TimeSpan.MicrosecondsPerDay),
            FixedVector<long> { Type.IsTemporal: true } times => times[row],
            FixedVector<long> numbers => FromEpoch(numbers[row], vector.Type.Scale),
            FixedVector<Int128> numbers => FromEpoch(numbers[row], vector.Type.Scale),
            FixedVector<double> numbers when numbers[row] is > 0 and < 1e19 =>
                FromEpoch(((Int128)numbers[row] * 1_000_000) + Micros(numbers[row] % 1), FractionDigits),
            BytesVector text => FromText(CellText.Trim(text[row])),
            _ => Never,
        };
        return micros >= YearOne && micros <= LastMoment;
    }

    /// <summary>
    /// From September 2001 to 2286, seconds have 10 digits, milliseconds 13, microseconds 16 and nanoseconds 19. Any other number,
    /// such as 20260301, would be a guess.
    /// </summary>
    private static long FromEpoch(Int128 unscaled, int scale)
    {
        var whole = scale == 0 ? unscaled : unscaled / NumberText.PowerOfTen(scale);
        for (var unitDigits = 0; unitDigits <= 9; unitDigits += 3)
        {
            if (whole >= NumberText.PowersOfTen[9 + unitDigits] && whole < (Int128)NumberText.PowersOfTen[9 + unitDigits] * 10)
            {
                var shift = FractionDigits - unitDigits - scale;
                return (long)(shift >= 0 ? unscaled * NumberText.PowersOfTen[shift] : unscaled / NumberText.PowerOfTen(-shift));
            }
        }

        return Never;
    }

    private static long FromText(ReadOnlySpan<byte> text)
    {
        if (Utf8Parser.TryParse(text, out long number, out var used) && used == text.Length)
            return FromEpoch(number, 0);

        // .NET and Go write more digits than a timestamp holds, which is the usual reason for times to be text.
        var point = text.LastIndexOf((byte)'.') + 1;
        var digits = text[point..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var end ? end : text.Length - point;
        if (point == 0 || digits <= FractionDigits || text.Length > LongestText)
            return FromDate(text);
        Span<byte> cut = stackalloc byte[LongestText];
        text[..(point + FractionDigits)].CopyTo(cut);
        text[(point + digits)..].CopyTo(cut[(point + FractionDigits)..]);
        return FromDate(cut[..(text.Length - digits + FractionDigits)]);
    }

    /// <summary>Only a date that reads the same whichever of day and month comes first.</summary>
    private static long FromDate(ReadOnlySpan<byte> text) => DateText.TryParse(text, monthFirst: false, out var micros, out _)
        && DateText.TryParse(text, monthFirst: true, out var other, out _) && other == micros ? micros : Never;
}
