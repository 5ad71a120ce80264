using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Dates and times to and from other types, in CONVERT's styles.</summary>
internal static class DateConversions
{
    public const string DayZero = "TIMESTAMP '1900-01-01'";


    private static readonly string[] Clocks = ["", " %H:%M", " %H:%M:%S", " %H:%M:%S.%f", " %I:%M%p", " %I:%M %p", " %I:%M:%S %p"];
    private static readonly string[] PlainDates = ["%Y%m%d", "%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"];

    /// <summary>Gives NULL where the value does not convert.</summary>
    public static string To(TypedSql value, SqlType target, int? style)
    {
        var moment = value.Type switch
        {
            { IsText: true } => Read(value.Sql, style, keepsOffset: target.Kind == SqlKind.DateTimeOffset),
            { IsNumber: true } when target.CountsDays =>
                $"({DayZero} + to_microseconds(TRY_CAST(CAST({value.Sql} AS DOUBLE) * {TimeSpan.MicrosecondsPerDay} AS BIGINT)))",
            { Kind: SqlKind.Time } when target.Kind != SqlKind.Date => $"(DATE '1900-01-01' + {value.Sql})",
            { IsTemporal: true, Kind: not SqlKind.Time } when (value.Type.Kind, target.Kind) != (SqlKind.Date, SqlKind.Time) =>
                $"CAST({value.Sql} AS TIMESTAMP)",
            _ => throw Conversions.NotAllowed(value.Type, target),
        };
        return Round(moment, target);
    }

    /// <summary>A timestamp as the target type holds it. A datetime counts in steps of 1/300 second.</summary>
    public static string Round(string moment, SqlType target) => target.Kind switch
    {
        SqlKind.Date => $"CAST({moment} AS DATE)",
        SqlKind.DateTime => Fill(
            "CASE WHEN year($0) BETWEEN 1753 AND 9999 THEN date_trunc('second', $0) "
                + "+ to_milliseconds(CAST(round(round(microsecond($0) % 1000000 * 3 / 10000) * 10 / 3) AS BIGINT)) END", moment),
        SqlKind.SmallDateTime => Fill(
            "CASE WHEN $0 >= TIMESTAMP '1900-01-01' AND $0 < TIMESTAMP '2079-06-07' "
                + "THEN date_trunc('minute', $0 + INTERVAL 30 SECOND) END", moment),
        _ when target.Scale >= 6 => $"CAST({moment} AS {target.Duck})",
        _ => Fill(
            "CAST(date_trunc('second', $0) "
                + $"+ to_microseconds(CAST(round(microsecond($0) % 1000000, {target.Scale - 6}) AS BIGINT)) AS {target.Duck})",
            moment),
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
            SqlKind.DateTimeOffset when time.Length > 0 =>
                date + between + time + number switch { 127 => "Z", 126 => "+00:00", _ => " +00:00" },
            _ => date + between + time,
        };
        return pattern.Length > 0
            ? Fill(
                $"strftime($0, '{pattern}')".Replace("strftime($0, '')", "''", StringComparison.Ordinal),
                type.Kind == SqlKind.Time ? To(value, SqlType.DateTime2, null) : value.Sql)
            : throw new QueryException($"Style {number} does not apply to {type}.");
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
        _ => throw new QueryException($"Style {style} is not supported for dates."),
    }).Replace("%Y", style < 23 ? "%y" : "%Y", StringComparison.Ordinal);

    private static string Read(string text, int? style, bool keepsOffset)
    {
        var order = style % 100 is 3 or 4 or 5 ? "%d/%m/" : "%m/%d/";
        string[] dates = [style is 2 or 11 ? "%y/%m/%d" : $"{order}%y", $"{order}%Y", style is 12 ? "%y%m%d" : "%Y/%m/%d", .. PlainDates];
        var patterns = dates.SelectMany(date => Clocks.Select(clock => date + clock)).Concat(Clocks.Skip(1).Select(clock => clock.Trim()));
        var tidied = @"regexp_replace(replace(trim($0), ',', ''), '^(\d+)[-.](\d+)[-.]', '\1/\2/')";
        var iso = keepsOffset ? "make_timestamp(epoch_us(TRY_CAST($0 AS TIMESTAMPTZ)))"
            : @"TRY_CAST(regexp_replace($0, '(:\d\d[.\d]*) ?(Z|[+-]\d\d:\d\d)$', '\1') AS TIMESTAMP)";

        // DuckDB's strptime takes "epoch" and "infinity" too, which have no digit.
        return Fill(
            $@"CASE WHEN regexp_matches($0, '^ *\d{{4}}-\d') THEN {iso} WHEN trim($0) = '' THEN {DayZero} "
                + $@"WHEN regexp_full_match($0, '\d{{4}}') THEN try_strptime($0, '%Y') "
                + $@"WHEN regexp_matches($0, '\d') THEN try_strptime({tidied}, ['{string.Join("', '", patterns)}']) END",
            keepsOffset ? $@"regexp_replace({text}, ' ([+-]\d\d:\d\d)$', '\1')" : text);
    }
}
