using static IngestStudio.Query.TSql.Functions;

namespace IngestStudio.Query.TSql;

internal static class MathFunctions
{
    /// <summary>Null if the function is not one of these.</summary>
    public static TypedSql? Bind(Call call) => call.Name switch
    {
        "ABS" or "SIGN" => Typed(TypeOf(call), $"{call.Name}($0)", Value(call)),
        "CEILING" or "FLOOR" => Typed(
            TypeOf(call) is { Kind: SqlKind.Decimal } exact ? exact with { Scale = 0 } : TypeOf(call),
            TypeOf(call).IsInteger ? "$0" : $"{call.Name}($0)", Value(call)),
        "ROUND" => Round(call),
        "POWER" => Conversions.Cast(
            Float($"pow({call.Float(0)}, {call.Float(1)})"),
            TypeOf(call) is { Kind: SqlKind.Decimal } exact ? exact with { Precision = 38 } : TypeOf(call)),
        "SQUARE" => Float($"pow({call.Float(0)}, 2)"),
        "LOG" => Float(call.Count > 1 ? $"(ln({call.Float(0)}) / ln({call.Float(1)}))" : $"ln({call.Float(0)})"),
        "SQRT" or "EXP" or "LOG10" or "SIN" or "COS" or "TAN" or "COT" or "ASIN" or "ACOS" or "ATAN" =>
            Float($"{call.Name}({call.Float(0)})"),
        "ATN2" => Float($"atan2({call.Float(0)}, {call.Float(1)})"),
        "DEGREES" or "RADIANS" => Conversions.Cast(
            Float($"{call.Name}({call.Float(0)})"), TypeOf(call).Kind == SqlKind.Decimal ? SqlType.Decimal(38, 18) : TypeOf(call)),
        "PI" => Typed(SqlType.Float, "pi()"),

        // RAND() has one value for all the rows of a statement.
        "RAND" when call.Count == 0 => Typed(SqlType.Float, "$0", FormattableString.Invariant($"{Random.Shared.NextDouble():E16}")),
        _ => null,
    };

    private static SqlType TypeOf(Call call) => call[0].Type switch
    {
        { IsInteger: true } or { Kind: SqlKind.Null } => SqlType.Common(call[0].Type, SqlType.Int),
        { IsMoney: true } => SqlType.Money,
        { Kind: SqlKind.Decimal } => call[0].Type,
        _ => SqlType.Float,
    };

    private static string Value(Call call) => call.As(0, TypeOf(call));

    private static TypedSql Float(string sql) => new(Arithmetic.Finite(sql), SqlType.Float);

    private static TypedSql Round(Call call)
    {
        var function = call.Count > 2 && call.Constant(2) != "0" ? "trunc" : "round";
        var type = TypeOf(call);
        if (type.IsFloat || type.IsInteger)
            return Typed(type, $"{function}($0, $1)", Value(call), call.Int(1));

        // DuckDB rounds a decimal only to a constant number of places.
        var wide = SqlType.Decimal(38, type.Scale);
        return call[1].Constant is null
            ? throw call.Place.Unsupported("ROUND of a decimal to a number of places that is not a constant")
            : Conversions.Cast(Typed(wide, $"{function}($0, $1)", call.As(0, wide), call.Int(1)), type);
    }
}
