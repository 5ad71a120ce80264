using static IngestStudio.Query.TSql.Functions;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Weeks start on Sunday, and the clock is UTC, as in Synapse.</summary>
internal static class DateFunctions
{
    private const string Now = "make_timestamp(epoch_us(now()))";

    /// <summary>Null if the function is not one of these.</summary>
    public static TypedSql? Bind(Call call) => call.Name switch
    {
        "GETDATE" or "GETUTCDATE" => new(DateConversions.Round(Now, SqlType.DateTime), SqlType.DateTime),
        "SYSDATETIME" or "SYSUTCDATETIME" => new(Now, SqlType.DateTime2),
        "SYSDATETIMEOFFSET" => new(Now, new SqlType(SqlKind.DateTimeOffset, Scale: 7)),
        "YEAR" or "MONTH" or "DAY" =>
            Typed(SqlType.Int, $"{call.Name}($0)", call[0].Type.Kind == SqlKind.Date ? call[0].Sql : Moment(call, 0)),
        "DATEPART" => Typed(SqlType.Int, Number(Part(call)), Moment(call, 1)),
        "DATENAME" => Typed(
            SqlType.NVarChar(30), Part(call) switch { "month" => "monthname($0)", "weekday" => "dayname($0)", var part => Number(part) },
            Moment(call, 1)),
        "DATEADD" => Add(call),
        "DATEDIFF" => Conversions.Cast(Difference(call), SqlType.Int),
        "DATEDIFF_BIG" => Difference(call),
        "DATETRUNC" => Typed(call[1].Type.IsTemporal ? call[1].Type : SqlType.DateTime2, Truncated(Part(call), "$0"), Moment(call, 1)),
        "EOMONTH" => Typed(SqlType.Date, "last_day($0 + to_months($1))", Moment(call, 0), call.Count > 1 ? call.Int(1) : "0"),
        "DATEFROMPARTS" => Typed(SqlType.Date, "make_date($0, $1, $2)", call.Int(0), call.Int(1), call.Int(2)),
        "SMALLDATETIMEFROMPARTS" => Typed(
            new SqlType(SqlKind.SmallDateTime), "make_timestamp($0, $1, $2, $3, $4, 0)", [.. Enumerable.Range(0, 5).Select(call.Int)]),
        "DATETIMEFROMPARTS" => FromParts(call, SqlType.DateTime),
        "DATETIME2FROMPARTS" => FromParts(call, SqlType.DateTime2 with { Scale = Precision(call, 7) }),
        "TIMEFROMPARTS" => FromParts(call, new SqlType(SqlKind.Time, Scale: Precision(call, 4))),
        "DATE_BUCKET" => Bucket(call),
        _ => null,
    };

    private static string Moment(Call call, int index) => call.As(index, call[index].Type.IsNumber ? SqlType.DateTime : SqlType.DateTime2);

    private static string Part(Call call) => call.Constant(0).ToLowerInvariant() switch
    {
        "year" or "yy" or "yyyy" => "year",
        "quarter" or "qq" or "q" => "quarter",
        "month" or "mm" or "m" => "month",
        "dayofyear" or "dy" or "y" => "dayofyear",
        "day" or "dd" or "d" => "day",
        "week" or "wk" or "ww" => "week",
        "iso_week" or "isowk" or "isoww" => "iso_week",
        "weekday" or "dw" or "w" => "weekday",
        "hour" or "hh" => "hour",
        "minute" or "mi" or "n" => "minute",
        "second" or "ss" or "s" => "second",
        "millisecond" or "ms" => "millisecond",
        "microsecond" or "mcs" => "microsecond",
        var other => throw call.Place.Unsupported($"The date part '{other}'"),
    };

    /// <summary>The part as a length of time.</summary>
    private static string Unit(Call call) => Part(call) switch
    {
        "dayofyear" or "weekday" => "day",
        "iso_week" => throw call.Place.Unsupported($"iso_week in {call.Name}"),
        var part => part,
    };

    private static string Number(string part) => part switch
    {
        "week" => "(dayofyear($0) + dayofweek(date_trunc('year', $0)) + 6) // 7",
        "iso_week" => "week($0)",
        "weekday" => "dayofweek($0) + 1",
        "millisecond" => "millisecond($0) % 1000",
        "microsecond" => "microsecond($0) % 1000000",
        _ => $"{part}($0)",
    };

    private static string Truncated(string part, string moment) => part switch
    {
        "week" => $"(date_trunc('week', {moment} + INTERVAL 1 DAY) - INTERVAL 1 DAY)",
        "iso_week" => $"date_trunc('week', {moment})",
        "dayofyear" or "weekday" => $"date_trunc('day', {moment})",
        _ => $"date_trunc('{part}', {moment})",
    };

    private static TypedSql Add(Call call)
    {
        var (unit, type) = (Unit(call), call[2].Type.IsTemporal ? call[2].Type : SqlType.DateTime);
        var isClock = unit is "hour" or "minute" or "second" or "millisecond" or "microsecond";
        if (type.Kind == (isClock ? SqlKind.Date : SqlKind.Time))
            throw call.Place.Error($"The date part {unit} is not supported by DATEADD for data type {type}.");
        var moment = Fill(
            $"CASE WHEN year($0) NOT BETWEEN {(type.CountsDays ? 1753 : 1)} AND 9999 "
                + $"THEN {Fail($"Adding a value to a {type} caused an overflow.")} ELSE $0 END",
            $"({Moment(call, 2)} + to_{unit}s({call.Int(1)}))");
        return isClock ? new TypedSql(DateConversions.Round(moment, type), type) : Typed(type, "$0", moment);
    }

    // T-SQL counts the boundaries between the two, and DuckDB does so for every part once both lie on one.
    private static TypedSql Difference(Call call) => Typed(
        SqlType.BigInt, $"date_diff('{Unit(call)}', {Truncated(Unit(call), "$0")}, {Truncated(Unit(call), "$1")})", Moment(call, 1),
        Moment(call, 2));

    /// <summary>Buckets count from the origin, which is Monday 1900-01-01 unless it is given.</summary>
    private static TypedSql Bucket(Call call) => Typed(
        call[2].Type.IsTemporal ? call[2].Type : throw call.Place.Error("DATE_BUCKET needs a date or a time."),
        $"if($0 > 0, time_bucket(to_{Unit(call)}s(greatest($0, 1)), $1, $2), {Fail("The width of a bucket must be positive.")})",
        call.Int(1), Moment(call, 2),
        call.Count <= 3 ? DateConversions.DayZero
            : Unit(call) is "month" or "quarter" or "year" ? throw call.Place.Unsupported("DATE_BUCKET of months or years with an origin")
            : Moment(call, 3));

    private static int Precision(Call call, int index) => call.Constant(index) is [>= '0' and <= '7' and var digit]
        ? digit - '0'
        : throw call.Place.Error("The precision must be 0 to 7.");

    private static TypedSql FromParts(Call call, SqlType type) => new(
        DateConversions.Round(
            Fill($"make_timestamp($0, $1, $2, $3, $4, $5) + to_microseconds(CAST($6 * 1e{6 - type.Scale} AS BIGINT))",
                type.Kind == SqlKind.Time
                    ? ["1900", "1", "1", .. Enumerable.Range(0, 4).Select(call.Int)]
                    : [.. Enumerable.Range(0, 7).Select(call.Int)]),
            type),
        type);
}
