using System.Globalization;
using IngestStudio.Query.Syntax;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>
/// <c>datetimeoffset</c>. DuckDB has no type that keeps an offset, so a value is its text: <c>2020-01-02 03:04:05.000 +01:00</c>.
/// </summary>
internal static class Offsets
{
    private const int LargestOffset = 14 * 60;

    public static SqlType TypeOf(int scale) => new(SqlKind.DateTimeOffset, Scale: scale);

    /// <param name="local">A timestamp, as the clock at that offset shows it.</param>
    public static TypedSql Make(string local, string minutes, SqlType type) => new(Fill(
        "CASE WHEN abs($1) <= $2 THEN $0 || if($1 < 0, ' -', ' +') || printf('%02d:%02d', abs($1) // 60, abs($1) % 60) END",
        DateConversions.Write(new TypedSql(local, type with { Kind = SqlKind.DateTime2 }), null), minutes, $"{LargestOffset}"), type);

    public static string Local(string value) => $"CAST(left({value}, -7) AS TIMESTAMP)";

    public static string Minutes(string value) => MinutesOf($"right({value}, 6)");

    /// <param name="offset">Text such as <c>-05:00</c>, <c>+01</c> or none.</param>
    public static string MinutesOf(string offset) =>
        Fill("if(prefix($0, '-'), -1, 1) * (60 * CAST('0' || $0[2:3] AS INTEGER) + CAST('0' || $0[5:6] AS INTEGER))", offset);

    public static string Utc(string value) => Fill($"{Local("$0")} - to_minutes({Minutes("$0")})", value);

    /// <summary>A table holds the instant, and a query's result the text.</summary>
    public static TypedSql FromStored(string sql, SqlType type) => new(
        Fill("if(typeof($0) = 'VARCHAR', CAST($0 AS VARCHAR), $1)", sql, Make($"CAST({sql} AS TIMESTAMP)", "0", type).Sql), type);

    /// <summary>SWITCHOFFSET keeps the instant, and TODATETIMEOFFSET the clock.</summary>
    public static TypedSql WithOffset(Call call, bool keepsInstant)
    {
        var type = TypeOf(call[0].Type.IsTemporal ? call[0].Type.Scale : SqlType.DateTime2.Scale);
        var invalid = Fail($"The time zone given to {call.Name} is invalid.");
        var minutes = Fill(
            $"if(abs($0) > {LargestOffset}, {invalid}, $0)",
            !call[1].Type.IsText ? call.Int(1)
            : MinutesOf(Fill($@"if(NOT regexp_full_match($0, '[+-]\d\d:[0-5]\d'), {invalid}, $0)", call[1].Sql)));
        return Make(keepsInstant ? $"({Utc(call.As(0, type))} + to_minutes({minutes}))" : call.As(0, SqlType.DateTime2), minutes, type);
    }

    public static TypedSql AtTimeZone(TypedSql value, TypedSql zone)
    {
        if (value.Type.Kind is not (SqlKind.Null or >= SqlKind.SmallDateTime))
            throw new QueryException($"Argument data type {value.Type} is invalid for AT TIME ZONE.");
        var (name, type) = (SqlText.Literal(IanaName(zone)), TypeOf(value.Type.Scale));

        // Of an hour that the clocks repeat, T-SQL takes the first and DuckDB the second.
        const string First = "timezone($1, $0 - INTERVAL 3 HOUR) + INTERVAL 3 HOUR";
        var instant = value.Type.HasOffset
            ? $"CAST({Utc(value.Sql)} AS TIMESTAMPTZ)"
            : Fill($"if(timezone($1, {First}) = $0, {First}, timezone($1, $0))", Conversions.Implicit(value, SqlType.DateTime2).Sql, name);
        return Make($"timezone({name}, {instant})", Fill("(epoch_us(timezone($1, $0)) - epoch_us($0)) // 60000000", instant, name), type);
    }

    private static string IanaName(TypedSql zone)
    {
        var written = zone.Constant ?? throw TSqlSyntax.Refusal("AT TIME ZONE with a zone that is not a constant or a variable");

        // T-SQL ignores the case of the name, and .NET's table does not.
        string[] spellings = [written, written.ToUpperInvariant(), CultureInfo.InvariantCulture.TextInfo.ToTitleCase(written)];
        return spellings.Select(name => TimeZoneInfo.TryConvertWindowsIdToIanaId(name, out var iana) ? iana : null)
            .FirstOrDefault(iana => iana is not null)
            ?? throw new QueryException($"'{written}' is not a time zone. Use a name of Windows, such as 'Pacific Standard Time'.");
    }
}
