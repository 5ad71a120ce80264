using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Dates and times to and from other types, in CONVERT's styles.</summary>
internal static class DateConversions
{
    public const string DayZero = "TIMESTAMP '1900-01-01'";
    private const string LastSecond = "9999-12-31 23:59:59";


    /// <summary>Gives NULL where the value does not convert.</summary>
    public static string To(TypedSql value, SqlType target, int? style)
    {
        var moment = value.Type switch
        {
            { IsText: true } => DateText.Read(value, style),
            { HasOffset: true } => style == 1 && !target.HasOffset ? Offsets.Utc(value.Sql) : Offsets.Local(value.Sql),
            { IsNumber: true } when target.CountsDays =>
                $"({DayZero} + to_microseconds(TRY_CAST(CAST({value.Sql} AS DOUBLE) * {TimeSpan.MicrosecondsPerDay} AS BIGINT)))",
            { Kind: SqlKind.Time } when target.Kind != SqlKind.Date => $"(DATE '1900-01-01' + {value.Sql})",
            { IsTemporal: true, Kind: not SqlKind.Time } when (value.Type.Kind, target.Kind) != (SqlKind.Date, SqlKind.Time) =>
                $"CAST({value.Sql} AS TIMESTAMP)",
            _ => throw Conversions.NotAllowed(value.Type, target),
        };
        if (!target.HasOffset)
            return Round(moment, target);
        var minutes = value.Type.IsText ? DateText.Offset(value.Sql) : value.Type.HasOffset ? Offsets.Minutes(value.Sql) : "0";
        return Offsets.Make(Round(moment, target with { Kind = SqlKind.DateTime2 }), minutes, target).Sql;
    }

    /// <summary>
    /// A timestamp as the target type holds it. A datetime counts in steps of 1/300 second. Nothing rounds up into the year 10000.
    /// </summary>
    public static string Round(string moment, SqlType target) => target.Kind switch
    {
        SqlKind.Date => $"CAST({moment} AS DATE)",
        SqlKind.DateTime => Fill(
            $"CASE WHEN $0 BETWEEN TIMESTAMP '{LastSecond}.997' AND TIMESTAMP '{LastSecond}.999999' THEN TIMESTAMP '{LastSecond}.997' "
            + "WHEN year($0) BETWEEN 1753 AND 9999 THEN date_trunc('second', $0) "
            + "+ to_milliseconds(CAST(round(round(microsecond($0) % 1000000 * 3 / 10000) * 10 / 3) AS BIGINT)) END", moment),
        SqlKind.SmallDateTime => Fill(
            "CASE WHEN $0 >= TIMESTAMP '1900-01-01' AND $0 < TIMESTAMP '2079-06-07' "
                + "THEN date_trunc('minute', $0 + INTERVAL 30 SECOND) END", moment),
        _ when target.Scale >= 6 => $"CAST({moment} AS {target.Duck})",
        _ => Fill(
            "CAST(if($0 > $1, $1, date_trunc('second', $0) "
            + $"+ to_microseconds(CAST(round(microsecond($0) % 1000000, {target.Scale - 6}) AS BIGINT))) AS {target.Duck})",
            moment, $"TIMESTAMP '{LastSecond}.{new string('9', target.Scale)}0'"),
    };

    public static string Days(string moment, bool rounded) =>
        $"{(rounded ? "round" : "")}((epoch_us({moment}) - epoch_us({DayZero})) / {TimeSpan.MicrosecondsPerDay})";

    public static string Write(TypedSql value, int? style)
    {
        var type = value.Type;
        var number = style ?? (type.CountsDays ? 0 : 121);
        var digits = type.Kind == SqlKind.SmallDateTime ? 3 : type.Scale;
        var fraction = digits == 0 ? "" : Splice($"'.' || left(strftime($0, '%f') || '0', {digits})");
        var oldFraction = type.CountsDays ? ":%g" : fraction;
        var (day, hour) = (Splice("lpad(strftime($0, '%-d'), 2, ' ')"), Splice("lpad(strftime($0, '%-I'), 2, ' ')"));
        var (date, between, time) = number switch
        {
            0 or 100 => ($"%b {day} %Y", " ", $"{hour}:%M%p"),
            9 or 109 => ($"%b {day} %Y", " ", $"{hour}:%M:%S{oldFraction}%p"),
            8 or 24 or 108 => ("", "", "%H:%M:%S"),
            14 or 114 => ("", "", $"%H:%M:%S{oldFraction}"),
            13 or 113 => ("%d %b %Y", " ", $"%H:%M:%S{oldFraction}"),
            20 or 120 => ("%Y-%m-%d", " ", "%H:%M:%S"),
            21 or 25 or 121 => ("%Y-%m-%d", " ", $"%H:%M:%S{fraction}"),
            22 => ("%m/%d/%y", " ", $"{hour}:%M:%S %p"),
            126 or 127 => ("%Y-%m-%d", "T", "%H:%M:%S" + Splice($"if(microsecond($0) % 1000000 = 0, '', strftime($0, '{fraction}'))")),
            _ => (DatePattern(number), "", ""),
        };
        var pattern = type.Kind switch
        {
            SqlKind.Date => date,
            SqlKind.Time => time,
            _ => date + between + time,
        };
        if (pattern.Length == 0)
            throw TSqlSyntax.Refusal($"Style {number} for {type}");
        var moment = type.HasOffset && number == 127 ? Offsets.Utc(value.Sql)
            : type.HasOffset || type.Kind == SqlKind.Time ? To(value, SqlType.DateTime2, null) : value.Sql;
        var text = Fill($"strftime($0, '{pattern}')".Replace("strftime($0, '')", "''", StringComparison.Ordinal), moment);
        return !type.HasOffset || time.Length == 0
            ? text
            : $"({text} || {(number == 127 ? "'Z'" : $"right({value.Sql}, {(number == 126 ? 6 : 7)})")})";
    }

    /// <summary>Puts SQL in the middle of a pattern, for what strftime cannot write.</summary>
    private static string Splice(string sql) => $"') || {sql} || strftime($0, '";

    private static string DatePattern(int style) => (style is 23 ? "%Y-%m-%d" : (style is > 100 and < 200 ? style - 100 : style) switch
    {
        1 => "%m/%d/%Y",
        2 => "%Y.%m.%d",
        3 => "%d/%m/%Y",
        4 => "%d.%m.%Y",
        5 => "%d-%m-%Y",
        6 => "%d %b %Y",
        7 => "%b %d, %Y",
        10 => "%m-%d-%Y",
        11 => "%Y/%m/%d",
        12 => "%Y%m%d",
        _ => throw TSqlSyntax.Refusal($"Style {style} for dates"),
    }).Replace("%Y", style < 23 ? "%y" : "%Y", StringComparison.Ordinal);
}
