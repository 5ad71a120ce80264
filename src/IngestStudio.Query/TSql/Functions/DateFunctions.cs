using static IngestStudio.Query.TSql.Functions;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>The clock is UTC, as in Synapse.</summary>
internal static class DateFunctions
{
    public const int Sunday = 7;
    private const string Now = "make_timestamp(epoch_us(now()))";

    /// <summary>Null if the function is not one of these.</summary>
    public static TypedSql? Bind(Call call, int firstWeekday) => call.Name switch
    {
        "GETDATE" or "GETUTCDATE" => new(DateConversions.Round(Now, SqlType.DateTime), SqlType.DateTime),
        "SYSDATETIME" or "SYSUTCDATETIME" => new(Now, SqlType.DateTime2),
        "SYSDATETIMEOFFSET" => Offsets.Make(Now, "0", Offsets.TypeOf(7)),
        "SWITCHOFFSET" or "TODATETIMEOFFSET" => Offsets.WithOffset(call, keepsInstant: call.Name == "SWITCHOFFSET"),
        "YEAR" or "MONTH" or "DAY" =>
            Typed(SqlType.Int, $"{call.Name}($0)", call[0].Type.Kind == SqlKind.Date ? call[0].Sql : Moment(call, 0)),
        "DATEPART" when Part(call) == "tzoffset" => Typed(SqlType.Int, "$0", Offsets.Minutes(call.As(1, Offsets.TypeOf(7)))),
        "DATENAME" when Part(call) == "tzoffset" => Typed(SqlType.NVarChar(30), "right($0, 6)", call.As(1, Offsets.TypeOf(7))),
        "DATEPART" => Typed(SqlType.Int, Number(Part(call), firstWeekday), Moment(call, 1)),
        "DATENAME" => Typed(
            SqlType.NVarChar(30),
            Part(call) switch { "month" => "monthname($0)", "weekday" => "dayname($0)", var part => Number(part, firstWeekday) },
            Moment(call, 1)),
        "DATEADD" => Add(call),
        "DATEDIFF" => Conversions.Cast(Difference(call), SqlType.Int),
        "DATEDIFF_BIG" => Difference(call),
        "DATETRUNC" => Like(call[1], Fill(Truncated(Part(call), "$0", firstWeekday), Moment(call, 1))),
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

    /// <summary>A timestamp in the type, and with the offset, of the value that it was made from.</summary>
    private static TypedSql Like(TypedSql value, string moment) => value.Type.HasOffset
        ? Offsets.Make(moment, Offsets.Minutes(value.Sql), value.Type)
        : Typed(value.Type.IsTemporal ? value.Type : SqlType.DateTime2, "$0", moment);

    private static string Instant(Call call, int index) => call[index].Type.HasOffset ? Offsets.Utc(call[index].Sql) : Moment(call, index);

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
        "tzoffset" or "tz" when call.Name is "DATEPART" or "DATENAME" => "tzoffset",
        var other => throw call.Place.Unsupported($"The date part '{other}'"),
    };

    /// <summary>The part as a length of time.</summary>
    private static string Unit(Call call) => Part(call) switch
    {
        "dayofyear" or "weekday" => "day",
        "iso_week" => throw call.Place.Unsupported($"iso_week in {call.Name}"),
        var part => part,
    };

    private static string Number(string part, int firstWeekday) => part switch
    {
        "week" => $"(dayofyear($0) + (dayofweek(date_trunc('year', $0)) + {7 - firstWeekday}) % 7 + 6) // 7",
        "iso_week" => "week($0)",
        "weekday" => $"(dayofweek($0) + {7 - firstWeekday}) % 7 + 1",
        "millisecond" => "millisecond($0) % 1000",
        "microsecond" => "microsecond($0) % 1000000",
        _ => $"{part}($0)",
    };

    private static string Truncated(string part, string moment, int firstWeekday = Sunday) => part switch
    {
        "week" => $"(date_trunc('week', {moment} - to_days({firstWeekday - 1})) + to_days({firstWeekday - 1}))",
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
        if (type.HasOffset)
            return Like(call[2], DateConversions.Round(moment, type with { Kind = SqlKind.DateTime2 }));
        return isClock ? new TypedSql(DateConversions.Round(moment, type), type) : Typed(type, "$0", moment);
    }

    // T-SQL counts the boundaries between the two, and DuckDB does so for every part once both lie on one.
    private static TypedSql Difference(Call call) => Typed(
        SqlType.BigInt, $"date_diff('{Unit(call)}', {Truncated(Unit(call), "$0")}, {Truncated(Unit(call), "$1")})", Instant(call, 1),
        Instant(call, 2));

    /// <summary>Buckets count from the origin, which is Monday 1900-01-01 unless it is given.</summary>
    private static TypedSql Bucket(Call call) => Typed(
        call[2].Type is { IsTemporal: true, HasOffset: false } type ? type : throw call.Place.Unsupported($"DATE_BUCKET of {call[2].Type}"),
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
