using IngestStudio.Query.Native;
using IngestStudio.Query.Syntax;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Conversions between types, as plain SQL that needs no macros.</summary>
internal static class Conversions
{
    public static TypedSql FromStored(string sql, SqlType type) => type.HasOffset
        ? Offsets.FromStored(sql, type)
        : new(type.Kind is SqlKind.TinyInt or >= SqlKind.Time ? $"CAST({sql} AS {type.Duck})" : sql, type);

    public static string ToStored(TypedSql value) => $"CAST({value.Sql} AS {DuckTypes.Sql(value.Type.Stored)})";

    /// <summary>Any value as text, of whatever length it needs.</summary>
    public static TypedSql ToText(TypedSql value) =>
        value.Type.IsText ? value : Cast(value, SqlType.Text) with { Type = SqlType.VarChar(40) };

    /// <summary>As where two types meet. Text is not padded.</summary>
    public static TypedSql Implicit(TypedSql value, SqlType type) =>
        value.Type.IsText && type.IsText && value.Type.Length <= type.Length ? value with { Type = type } : Cast(value, type);

    /// <summary>As CAST and CONVERT do it: text is cut to its length.</summary>
    /// <param name="mayFail">False gives NULL for a value that does not convert.</param>
    public static TypedSql Cast(TypedSql value, SqlType type, int? style = null, bool mayFail = true)
    {
        if (value.Type == type && style is null)
            return new TypedSql(value.Sql, type);
        if (value.Type.Kind == SqlKind.Null)
            return new TypedSql($"CAST(NULL AS {type.Duck})", type);
        if (type.IsUnicode && value.Type.IsBinary && style is null or 0)
            throw TSqlSyntax.Refusal($"Conversion from {value.Type} to {type} without style 1 or 2");
        if (type.IsText)
            return new TypedSql(Fit(TextConversions.Write(value, style), value.Type, type, mayFail), type);
        var attempt = InRange(Attempt(value, type, style), type);
        return new TypedSql(!mayFail || CannotFail(value.Type, type) ? attempt : OrFail(value, attempt, Failure(value.Type, type)), type);
    }

    /// <summary>As a value is stored in a column: text that is too long is an error.</summary>
    /// <param name="place">Names the column in errors.</param>
    public static TypedSql Assign(TypedSql value, SqlType type, string place)
    {
        var attempt = TryAssign(value, type);
        if (CannotFail(value.Type, type))
            return attempt;
        var reason = type.IsText || type.IsBinary
            ? $"'String or binary data would be truncated: ''' || left($0, 100) || ''' does not fit {type}'" : Failure(value.Type, type);
        return attempt with { Sql = OrFail(value, attempt.Sql, reason, $" in column '{place}'") };
    }

    /// <summary>Like <see cref="Assign"/>, with NULL in place of an error.</summary>
    public static TypedSql TryAssign(TypedSql value, SqlType type)
    {
        if (!(type.IsText || type.IsBinary) || type.Length == SqlType.Max || value.Type.Kind == SqlKind.Null)
            return Cast(value, type, mayFail: false);
        var whole =
            Cast(value, type with { Kind = type.IsText ? SqlKind.VarChar : SqlKind.VarBinary, Length = SqlType.Max }, mayFail: false);
        var fits = type.IsText
            ? $"length($0) <= {type.Length} OR length(rtrim($0, ' ')) <= {type.Length}" : $"octet_length($0) <= {type.Length}";
        return new TypedSql(Fill($"CASE WHEN {fits} THEN $1 END", whole.Sql, Cast(whole, type).Sql), type);
    }

    /// <param name="reason">A pattern in which <c>$0</c> is the value as text.</param>
    /// <param name="place">Follows the reason.</param>
    private static string OrFail(TypedSql value, string attempt, string reason, string place = "")
    {
        var message = Fill($"{reason} || $1", $"CAST({value.Sql} AS VARCHAR)", SqlText.Literal($"{place}."));
        return $"coalesce({attempt}, CASE WHEN {value.Sql} IS NOT NULL THEN error({message}) END)";
    }

    private static string Failure(SqlType source, SqlType target) => source.IsText
        ? $"'Conversion failed when converting the value ''' || left($0, 100) || ''' to data type {target}'"
        : $"'Arithmetic overflow error converting ' || $0 || ' to data type {target}'";

    private static bool CannotFail(SqlType source, SqlType target) => source == target || source.Kind == SqlKind.Null
        || (source.IsTemporal && target.IsTemporal && !target.CountsDays)
        || (target.Length == SqlType.Max)
        || (source.IsNumber && target.Kind is SqlKind.Float or SqlKind.Bit)
        || (source is { IsNumber: true, IsFloat: false } && target is { IsNumber: true, IsFloat: false }
            && (target.IsInteger ? source.Kind <= target.Kind
                : target.Kind == SqlKind.Decimal && target.Scale >= source.Scale
                    && target.Precision - target.Scale >= source.Precision - source.Scale));

    private static string Fit(string text, SqlType source, SqlType target, bool mayFail)
    {
        if (target.Length == SqlType.Max)
            return text;
        var overflow = source.IsInteger && !target.IsUnicode ? "'*'"
            : mayFail ? Fail($"Arithmetic overflow error converting {source} to data type {target}.") : "NULL";
        var cut = source.IsNumber || source.Kind == SqlKind.UniqueIdentifier
            ? Fill($"CASE WHEN length($0) > {target.Length} THEN {overflow} ELSE $0 END", text)
            : source.IsText && source.Length <= target.Length ? text : $"left({text}, {target.Length})";
        return target.Kind is SqlKind.Char or SqlKind.NChar ? $"rpad({cut}, {target.Length}, ' ')" : cut;
    }

    /// <summary>The money types are whole numbers of ten-thousandths, so they end before the decimals that hold them do.</summary>
    private static string InRange(string value, SqlType type) => type.Kind switch
    {
        SqlKind.SmallMoney => Fill("CASE WHEN $0 BETWEEN -214748.3648 AND 214748.3647 THEN $0 END", value),
        SqlKind.Money => Fill("CASE WHEN $0 BETWEEN -922337203685477.5808 AND 922337203685477.5807 THEN $0 END", value),
        _ => value,
    };

    /// <summary>Gives NULL where the value does not convert.</summary>
    private static string Attempt(TypedSql value, SqlType target, int? style)
    {
        var (source, sql) = (value.Type, value.Sql);
        return (source, target) switch
        {
            (_, { IsBinary: true }) => TextConversions.ToBinary(value, target, style),
            (_, { IsTemporal: true }) => DateConversions.To(value, target, style),
            ({ IsText: true }, _) => TextConversions.Read(sql, target),
            ({ Kind: SqlKind.UniqueIdentifier }, { Kind: SqlKind.UniqueIdentifier }) => sql,
            ({ IsBinary: true }, { IsInteger: true }) =>
                $"CAST(CAST(unhex(right(repeat('0', 16) || hex({sql}), {2 * target.Bytes})) AS BIT) AS {target.Duck})",
            ({ IsBinary: true }, { Kind: SqlKind.UniqueIdentifier }) => Fill(
                "$0[1:8] || '-' || $0[9:12] || '-' || $0[13:16] || '-' || $0[17:20] || '-' || $0[21:]",
                TextConversions.SwapGuid($"rpad(hex({sql}), 32, '0')")),
            ({ CountsDays: true }, { IsNumber: true }) =>
                $"TRY_CAST({DateConversions.Days(sql, rounded: target.IsInteger)} AS {target.Duck})",
            ({ IsNumber: true }, { Kind: SqlKind.Bit }) => $"CAST({sql} AS BOOLEAN)",
            ({ IsFloat: true } or { Kind: SqlKind.Decimal }, { IsInteger: true }) => $"TRY_CAST(trunc({sql}) AS {target.Duck})",
            ({ IsNumber: true }, { IsNumber: true }) => $"{(CannotFail(source, target) ? "CAST" : "TRY_CAST")}({sql} AS {target.Duck})",
            _ => throw NotAllowed(source, target),
        };
    }

    public static QueryException NotAllowed(SqlType source, SqlType target) =>
        new($"Conversion from data type {source} to {target} is not allowed.");
}
