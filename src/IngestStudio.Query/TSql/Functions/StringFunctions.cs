using static IngestStudio.Query.TSql.Functions;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

internal static class StringFunctions
{
    // SUBSTRING counts its length from a start before the text too.
    private const string Start = "if($1 < 1, 1, $1)";
    private const string Taken = "if($1 < 1, if($1 + $2 < 1, 0, $1 + $2 - 1), $2)";

    /// <summary>Null if the function is not one of these.</summary>
    public static TypedSql? Bind(Call call) => call.Name switch
    {
        "LEN" when call[0].Type.IsBinary => DataLength(call[0]),
        "LEN" => Typed(SqlType.Int, "length($0)", Collation.TrimEnd(call.Text(0))),
        "DATALENGTH" => DataLength(call[0]),
        "UPPER" or "LOWER" or "REVERSE" => Typed(call.TextType(0), $"{call.Name}($0)", call.Text(0)),
        "TRIM" or "LTRIM" or "RTRIM" =>
            Typed(call.TextType(0), $"{call.Name}($0, $1)", call.Text(0), call.Count > 1 ? call.Text(1) : "' '"),
        "LEFT" or "RIGHT" => Typed(call.TextType(0), $"{call.Name}($0, $1)", call.Text(0), Length(call, 1)),
        "SUBSTRING" when call[0].Type.IsBinary => Typed(
            call[0].Type with { Kind = SqlKind.VarBinary }, $"unhex(substr(hex($0), 2 * {Start} - 1, 2 * {Taken}))", call[0].Sql,
            call.As(1, SqlType.BigInt), $"CAST({Length(call, 2)} AS BIGINT)"),
        "SUBSTRING" => Typed(call.TextType(0), $"substr($0, {Start}, {Taken})", call.Text(0), call.Int(1), Length(call, 2)),
        "CHARINDEX" => CharIndex(call),
        "PATINDEX" => Typed(SqlType.Int, "$0", LikePatterns.Position(call[0], call[1])),
        "REPLACE" => Typed(
            call.LongTextType(0),
            @"CASE WHEN $1 = '' AND $2 IS NOT NULL THEN $0 ELSE regexp_replace($0, regexp_escape($1), replace($2, '\', '\\'), "
                + $"'{(CollationOf(call) is { IgnoresCase: false } ? "g" : "gi")}') END",
            call.Text(0), call.Text(1), call.Text(2)),
        "TRANSLATE" => Typed(
            call.TextType(0),
            $"CASE WHEN length($1) <> length($2) THEN {Fail("The two lists of TRANSLATE must be equally long.")} ELSE translate($0, "
                + (CollationOf(call) is { IgnoresCase: false } ? "$1, $2) END" : "lower($1) || upper($1), $2 || $2) END"),
            call.Text(0), call.Text(1), call.Text(2)),
        "STUFF" => Typed(
            call.LongTextType(0),
            "CASE WHEN $1 BETWEEN 1 AND length($0) AND $2 >= 0 THEN left($0, $1 - 1) || coalesce($3, '') || substr($0, $1 + $2) END",
            call.Text(0), call.Int(1), call.Int(2), call.Text(3)),
        "REPLICATE" => Conversions.Cast(
            Typed(SqlType.Text, "CASE WHEN $1 >= 0 THEN repeat($0, $1) END", call.Text(0), call.Int(1)), call.LongTextType(0)),
        "SPACE" => Typed(SqlType.VarChar(SqlType.LongestText), "CASE WHEN $0 >= 0 THEN repeat(' ', least($0, 8000)) END", call.Int(0)),
        "CONCAT" or "CONCAT_WS" => Concat(call),
        "ASCII" or "UNICODE" => Typed(SqlType.Int, "unicode(nullif($0, ''))", call.Text(0)),
        "CHAR" => Typed(SqlType.VarChar(1), "CASE WHEN $0 BETWEEN 0 AND 255 THEN chr($0) END", call.Int(0)),
        "NCHAR" => Typed(SqlType.NVarChar(1), "CASE WHEN $0 BETWEEN 0 AND 65535 THEN chr($0) END", call.Int(0)),
        "PARSENAME" => Typed(
            SqlType.NVarChar(128),
            "CASE WHEN len($0) <= 4 AND $1 > 0 THEN nullif(regexp_replace(substr($0[-$1], 2), $2, '\\1\\2'), '') END",
            $"""regexp_extract_all('.' || {call.Text(0)}, '\.(\[[^\]]*\]|"[^"]*"|[^.]*)')""", call.Int(1), """'^\[(.*)\]$|^"(.*)"$'"""),
        "QUOTENAME" => QuoteName(call),
        "STR" => Typed(
            SqlType.VarChar(SqlType.LongestText), "if(length($0) > $1, repeat('*', $1), lpad($0, $1, ' '))",
            NumberFormats.Fixed(
                call.Float(0), call.Count > 2 && int.TryParse(call.Constant(2), out var decimals) ? Math.Clamp(decimals, 0, 16) : 0),
            call.Count > 1 ? call.Int(1) : "10"),
        "FORMAT" => Format(call),
        "HASHBYTES" => Typed(
            new SqlType(SqlKind.VarBinary, SqlType.LongestText), $"unhex({HashFunction(call)}($0))",
            call.As(1, new SqlType(SqlKind.VarBinary, SqlType.Max))),
        _ => null,
    };

    private static Collation? CollationOf(Call call) => call.Arguments.Select(value => value.Type.Collation).Aggregate(Collation.Stronger);

    private static string Length(Call call, int index) => call[index] is { Type.IsInteger: true, Constant: [not '-', ..] }
        ? call.Int(index)
        : Fill($"CASE WHEN $0 < 0 THEN {Fail($"Invalid length parameter passed to the {call.Name} function.")} ELSE $0 END",
            call.Int(index));

    private static TypedSql CharIndex(Call call)
    {
        var (sought, text) = (Collation.Fold(call.Text(0), CollationOf(call)), Collation.Fold(call.Text(1), CollationOf(call)));
        var start = call.Count > 2 ? Fill("if($0 < 1, 1, $0)", call.Int(2)) : "1";
        return Typed(
            SqlType.Int, "if($0 = '' OR instr(substr($1, $2), $0) = 0, 0, instr(substr($1, $2), $0) + $2 - 1)", sought, text, start);
    }

    private static TypedSql Concat(Call call)
    {
        var parts = call.From(0).ConvertAll(Conversions.ToText);
        var type = parts.Select(part => part.Type).Append(SqlType.VarChar(SqlType.LongestText)).Aggregate(SqlType.Common);
        return new TypedSql(
            $"{call.Name}(coalesce({parts[0].Sql}, ''), {string.Join(", ", call.From(1).Select(part => Conversions.ToText(part).Sql))})",
            type);
    }

    private static TypedSql DataLength(TypedSql value) => value.Type switch
    {
        { IsBinary: true } => Typed(SqlType.Int, "octet_length($0)", value.Sql),
        { IsText: true } => Typed(SqlType.Int, value.Type.IsUnicode ? "2 * length($0)" : "strlen($0)", value.Sql),
        { Kind: SqlKind.Decimal } => throw TSqlSyntax.Refusal($"DATALENGTH of {value.Type}"),
        _ => Typed(SqlType.Int, "CASE WHEN $0 IS NOT NULL THEN $1 END", value.Sql, $"{value.Type.Bytes}"),
    };

    private static TypedSql QuoteName(Call call)
    {
        var marks = (call.Count > 1 ? call.Constant(1) : "[") switch
        {
            "[" or "]" => "'[' || replace($0, ']', ']]') || ']'",
            "(" or ")" => "'(' || replace($0, ')', '))') || ')'",
            "'" or "\"" or "`" => "$1 || replace($0, $1, $1 || $1) || $1",
            _ => "NULL",
        };
        return Typed(
            SqlType.NVarChar(258), $"CASE WHEN length($0) <= 128 THEN {marks} END", call.Text(0), call.Count > 1 ? call.Text(1) : "");
    }

    private static TypedSql Format(Call call)
    {
        // British dates differ only in the one-letter patterns, and in AM and PM.
        var isAlike = call[0].Type.IsTemporal && call.Constant(1) is [_, _, ..] pattern && !pattern.Contains('t');
        if (call.Count > 2 && !call.Constant(2).Is("en-US") && !(isAlike && call.Constant(2).Is("en-GB")))
            throw call.Place.Unsupported($"FORMAT with the culture {call.Constant(2)}");
        var sql = call[0].Type switch
        {
            { IsNumber: true } or { Kind: SqlKind.Null } => NumberFormats.Format(call[0], call.Constant(1)),
            { IsTemporal: true, Kind: not SqlKind.Time } => DateFormats.Format(call.As(0, SqlType.DateTime2), call.Constant(1)),
            { Kind: SqlKind.Time } => DateFormats.FormatTime(call.As(0, SqlType.DateTime2), call.Constant(1)),
            var type => throw call.Place.Unsupported($"FORMAT of {type}"),
        };
        return new TypedSql(sql, SqlType.NVarChar(4000));
    }

    private static string HashFunction(Call call) => call.Constant(0).ToUpperInvariant() switch
    {
        "MD5" => "md5",
        "SHA" or "SHA1" => "sha1",
        "SHA2_256" => "sha256",
        var other => throw call.Place.Unsupported($"HASHBYTES with {other}"),
    };
}
