using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>The operators, with T-SQL's result types and errors.</summary>
internal static class Arithmetic
{
    private const int MostDigits = 38;
    private const int MostPlainDecimals = 20;
    private const int FewestKeptDecimals = 6;
    private const int SpareDecimals = 6;
    private const string TooWide = "Arithmetic overflow: the division needs more than 38 digits. CAST its operands to fewer decimals.";

    public static TypedSql Unary(UnaryExpressionType operation, TypedSql value) => (operation, value.Type) switch
    {
        (UnaryExpressionType.Positive, _) or (_, { Kind: SqlKind.Null }) => value,
        (UnaryExpressionType.BitwiseNot, { Kind: SqlKind.Bit }) => new($"(NOT {value.Sql})", value.Type),
        (UnaryExpressionType.BitwiseNot, { IsInteger: true }) => new($"(~ {value.Sql})", value.Type),
        (UnaryExpressionType.Negative, { Kind: SqlKind.TinyInt }) => Unary(operation, Conversions.Implicit(value, SqlType.SmallInt)),
        (UnaryExpressionType.Negative, { IsNumber: true, Kind: not SqlKind.Bit }) =>
            new($"(- {value.Sql})", value.Type)
            {
                Constant = value.Constant is [not '-', ..] ? $"-{value.Constant}" : null,
                IsVariable = value.IsVariable
            },
        _ => throw Invalid(value.Type, operation),
    };

    public static TypedSql Binary(TypedSql left, BinaryExpressionType operation, TypedSql right)
    {
        var type = SqlType.Common(left.Type, right.Type);
        type = type.Kind == SqlKind.Null ? SqlType.Int : type;
        var sign = operation switch
        {
            BinaryExpressionType.Add => "+",
            BinaryExpressionType.Subtract => "-",
            BinaryExpressionType.Multiply => "*",
            BinaryExpressionType.Divide => type.IsFloat ? "/" : "//",
            BinaryExpressionType.Modulo => "%",
            BinaryExpressionType.BitwiseAnd => "&",
            BinaryExpressionType.BitwiseOr => "|",
            BinaryExpressionType.BitwiseXor => "^",
            _ => throw TSqlSyntax.Refusal($"The operator {operation}"),
        };
        if (sign == "+" && (type.IsText || type.IsBinary))
            return Concatenate(left, right, type);
        if (sign is "&" or "|" or "^")
            return type.IsInteger || type.Kind == SqlKind.Bit ? Bitwise(left, sign, right, type) : throw Invalid(type, operation);
        if (type.CountsDays && sign is "+" or "-")
        {
            var span = $"to_microseconds(epoch_us({Conversions.Implicit(right, type).Sql}) - epoch_us({DateConversions.DayZero}))";
            return new TypedSql($"({Conversions.Implicit(left, type).Sql} {sign} {span})", type);
        }

        if (!type.IsNumber || type.Kind == SqlKind.Bit || (type.IsFloat && sign == "%"))
            throw Invalid(type, operation);
        if (type.Kind == SqlKind.Decimal || type.IsMoney)
            return Exact(AsDecimal(left, type), sign, AsDecimal(right, type), type);
        var (a, b) = (Conversions.Implicit(left, type).Sql, Conversions.Implicit(right, type).Sql);
        var sql = sign is "/" or "//" or "%" ? Dividing(a, sign, b, right) : $"({a} {sign} {b})";
        return new TypedSql(type.IsFloat ? Finite(sql) : sql, type);
    }

    /// <summary>Beside a decimal, a whole number that is written out counts only the digits that it has.</summary>
    public static SqlType DigitsOf(TypedSql value) => value is { Type.Kind: SqlKind.Int, Constant: { } digits, IsVariable: false }
        ? SqlType.Decimal(digits.TrimStart('-').Length, 0)
        : value.Type;

    /// <summary>DuckDB divides decimals as floats, so this divides their digits as whole numbers, which truncates as T-SQL does.</summary>
    public static string Quotient(TypedSql left, TypedSql right, SqlType result)
    {
        var shift = result.Scale - left.Type.Scale + right.Type.Scale;
        var digits = Dividing(Unscaled(left, Math.Max(0, shift)), "//", Unscaled(right, Math.Max(0, -shift)), right);
        var unit = result.Scale == 0 ? "1" : $"CAST('0.{new string('0', result.Scale - 1)}1' AS DECIMAL({result.Scale},{result.Scale}))";
        return $"CAST(CAST({digits} AS DECIMAL(38,0)) * {unit} AS {result.Duck})";
    }

    public static string Finite(string sql) =>
        Fill($"CASE WHEN NOT isfinite($0) THEN {Fail("Arithmetic overflow, or an invalid floating point operation.")} ELSE $0 END", sql);

    public static QueryException Invalid(SqlType type, object operation) =>
        new($"Operand data type {type} is invalid for the {operation} operator.");

    private static string Unscaled(TypedSql value, int zeros)
    {
        var digits = $"replace(CAST({value.Sql} AS VARCHAR), '.', '') || '{new string('0', zeros)}'";
        return value.Type.Precision + zeros <= MostDigits
            ? $"CAST({digits} AS HUGEINT)"
            : Fill($"CAST(if(length(ltrim($0, '-0')) > {MostDigits}, {Fail(TooWide)}, $0) AS HUGEINT)", digits);
    }

    private static string Dividing(string left, string sign, string right, TypedSql divisor) =>
        divisor.Type.IsNumber && double.TryParse(divisor.Constant, System.Globalization.CultureInfo.InvariantCulture, out var known)
            && known != 0
            ? $"({left} {sign} {right})"
            : Fill($"CASE WHEN $1 = 0 AND $0 IS NOT NULL THEN {Fail("Divide by zero error encountered.")} ELSE $0 {sign} $1 END", left,
                right);

    private static TypedSql AsDecimal(TypedSql value, SqlType other)
    {
        var type = value.Type.IsNumber ? DigitsOf(value) : other;
        var converted = Conversions.Implicit(value, SqlType.Decimal(type.Precision, type.Scale));
        return converted with { Constant = value.Type.IsNumber ? value.Constant : null };
    }

    private static TypedSql Exact(TypedSql left, string sign, TypedSql right, SqlType common)
    {
        var result = common.IsMoney ? common : ResultOf(left.Type, sign, right.Type);

        // DuckDB keeps a product or sum of narrow decimals within 18 digits, where it could overflow.
        var first = result.Precision > 18
            ? $"CAST({left.Sql} AS DECIMAL({Math.Max(19, left.Type.Precision)},{left.Type.Scale}))" : left.Sql;
        var sql = sign switch
        {
            "//" => Quotient(left, right, result),
            "%" => Dividing(left.Sql, sign, right.Sql, right),
            "*" when left.Type.Scale + right.Type.Scale > Math.Max(MostPlainDecimals, result.Scale + 1) => WideProduct(left, right, result),
            _ => $"{first} {sign} {right.Sql}",
        };
        return new TypedSql($"CAST({sql} AS {result.Duck})", result);
    }

    /// <summary>
    /// DuckDB keeps every decimal of a product, which leaves two whole digits for Spark's decimal(38,18). So whole parts and fractions
    /// are multiplied apart. Fractions with more than 38 decimals between them are cut, far behind the result's last.
    /// </summary>
    private static string WideProduct(TypedSql left, TypedSql right, SqlType result)
    {
        var (narrower, wider) = (Math.Min(left.Type.Scale, right.Type.Scale), Math.Max(left.Type.Scale, right.Type.Scale));
        var kept = narrower + wider <= MostDigits ? wider : MostDigits - Math.Min(narrower, MostDigits / 2);
        if (kept < wider && kept < result.Scale + SpareDecimals)
            throw TSqlSyntax.Refusal($"A product of {left.Type} and {right.Type}, without a CAST to fewer decimals,");
        return Fill(
            "trunc($0) * $1 + ($0 - trunc($0)) * trunc($1) + trunc(trunc($0 - trunc($0), $3) * trunc($1 - trunc($1), $3), $2)",
            Widened(left), Widened(right), $"{Math.Max(result.Scale + 1, wider)}", $"{kept}");

        static string Widened(TypedSql value) => $"CAST({value.Sql} AS DECIMAL({MostDigits},{value.Type.Scale}))";
    }

    private static SqlType ResultOf(SqlType left, string sign, SqlType right)
    {
        var (leftWhole, rightWhole, wider) =
            (left.Precision - left.Scale, right.Precision - right.Scale, Math.Max(left.Scale, right.Scale));
        var (whole, scale) = sign switch
        {
            "*" => (leftWhole + rightWhole + 1, left.Scale + right.Scale),
            "//" => (leftWhole + right.Scale, Math.Max(FewestKeptDecimals, left.Scale + right.Precision + 1)),
            "%" => (Math.Min(leftWhole, rightWhole), wider),
            _ => (Math.Max(leftWhole, rightWhole) + 1, wider),
        };
        if (whole + scale <= MostDigits)
            return SqlType.Decimal(Math.Max(1, whole + scale), scale);
        return SqlType.Decimal(
            MostDigits, Math.Min(scale, sign is "+" or "-" ? MostDigits + 1 - whole : Math.Max(FewestKeptDecimals, MostDigits - whole)));
    }

    private static TypedSql Bitwise(TypedSql left, string sign, TypedSql right, SqlType type)
    {
        var (a, b) = (Conversions.Implicit(left, SqlType.BigInt).Sql, Conversions.Implicit(right, SqlType.BigInt).Sql);
        return new TypedSql($"CAST({(sign == "^" ? $"xor({a}, {b})" : $"{a} {sign} {b}")} AS {type.Duck})", type);
    }

    private static TypedSql Concatenate(TypedSql left, TypedSql right, SqlType common)
    {
        var open = common with
        {
            Kind = common.IsBinary ? SqlKind.VarBinary : common.IsUnicode ? SqlKind.NVarChar : SqlKind.VarChar,
            Length = SqlType.Max
        };
        var joined = new TypedSql($"({Conversions.Implicit(left, open).Sql} || {Conversions.Implicit(right, open).Sql})", open);
        if (common.Length == SqlType.Max)
            return joined;
        var (length, most) = (left.Type.Length + right.Type.Length, common.IsUnicode ? SqlType.LongestText / 2 : SqlType.LongestText);
        return length > most
            ? Conversions.Cast(joined, open with { Length = most })
            : joined with
            {
                Type = open with { Length = length },
                Constant = left.Constant is { } a && right.Constant is { } b ? a + b : null
            };
    }
}
