using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>Aggregates, over groups and over windows.</summary>
internal static class Aggregates
{
    private static readonly HashSet<string> Names = new(StringComparer.OrdinalIgnoreCase)
    {
        "COUNT", "COUNT_BIG", "SUM", "AVG", "MIN", "MAX", "STDEV", "STDEVP", "VAR", "VARP", "STRING_AGG", "APPROX_COUNT_DISTINCT",
        "GROUPING", "GROUPING_ID",
    };

    public static bool Has(string name) => Names.Contains(name);

    public static TypedSql Bind(Scope scope, FunctionCall function, string name)
    {
        var grouping = scope.Grouping
            ?? throw function.Error($"{name} can stand only in a select list, HAVING or ORDER BY, and not within an aggregate.");
        var call = CallOf(scope.Rows, function, name);

        // Where the body stands in for the call, it would count the caller's rows instead of its own.
        if (!scope.Calling.IsEmpty && call.Arguments is [{ Sql: var sql }, ..] && !FileChoice.IsFixed(sql)
            && !scope.Relations.SelectMany(relation => relation.Values).Any(own => sql.Contains(own.Sql, StringComparison.Ordinal)))
        {
            throw function.Unsupported($"{name} of nothing but a parameter that comes from a column");
        }

        var order = RowOrder.Clause(function.WithinGroupClause?.OrderByClause, key => scope.Rows.Bind(key));
        return call.Checked(Apply(call, grouping.Add, function.UniqueRowFilter == UniqueRowFilter.Distinct, order));
    }

    public static Call CallOf(Scope scope, FunctionCall function, string name) => new(
        function, name,
        [.. function.Parameters.Select(
            value => value is ColumnReferenceExpression { ColumnType: ColumnType.Wildcard } ? new("1", SqlType.Int) : scope.Bind(value))]);

    /// <param name="over">Turns one of DuckDB's aggregates into the SQL of its value.</param>
    public static TypedSql Apply(Call call, Func<string, string> over, bool isDistinct = false, string order = "")
    {
        var value = call[0];
        var distinct = isDistinct ? "DISTINCT " : "";
        string Of(string function) => over($"{function}({distinct}{value.Sql})");
        string Count() => over(value.Sql == "1" ? "count(*)" : $"count({distinct}{(isDistinct ? Collation.Key(value) : value.Sql)})");
        return call.Name switch
        {
            "COUNT" => Functions.Typed(SqlType.Int, "$0", Count()),
            "COUNT_BIG" => new(Count(), SqlType.BigInt),
            "APPROX_COUNT_DISTINCT" => new(over($"count(DISTINCT {Collation.Key(value)})"), SqlType.BigInt),
            "GROUPING" or "GROUPING_ID" => Functions.Typed(
                call.Name == "GROUPING" ? SqlType.TinyInt : SqlType.Int, "$0",
                over($"grouping({string.Join(", ", call.From(0).Select(Collation.Key))})")),
            "STRING_AGG" => new(over($"string_agg({call.Text(0)}, {call.Text(1)}{order})"), call.LongTextType(0)),
            "MIN" or "MAX" when value.Type.HasSpellings =>
                new(over($"arg_{call.Name}({value.Sql}, {Collation.SortKey(value)})"), value.Type),
            "MIN" or "MAX" when value.Type.Kind != SqlKind.Bit => new(Of(call.Name), value.Type),
            _ when !value.Type.IsNumber || value.Type.Kind == SqlKind.Bit => throw Arithmetic.Invalid(value.Type, call.Name),
            "SUM" => Sum(Of("sum"), value.Type),
            "AVG" => Average(Sum(Of("sum"), value.Type), Of("count")),
            "STDEV" => new(Of("stddev_samp"), SqlType.Float),
            "STDEVP" => new(Of("stddev_pop"), SqlType.Float),
            "VAR" => new(Of("var_samp"), SqlType.Float),
            "VARP" => new(Of("var_pop"), SqlType.Float),
            _ => throw call.Place.Unsupported($"The aggregate {call.Name}"),
        };
    }

    private static TypedSql Sum(string sql, SqlType type) => type switch
    {
        { IsFloat: true } => new(sql, SqlType.Float),
        { IsInteger: true } => Conversions.Cast(new(sql, SqlType.Decimal(38, 0)), SqlType.Common(type, SqlType.Int)),
        _ => Functions.Typed(type.IsMoney ? SqlType.Money : SqlType.Decimal(38, type.Scale), "$0", sql),
    };

    // Without rows the sum is NULL, so the count is never divided by.
    private static TypedSql Average(TypedSql sum, string count)
    {
        if (sum.Type.IsInteger || sum.Type.IsFloat)
            return Functions.Typed(sum.Type, sum.Type.IsFloat ? "$0 / $1" : "$0 // $1", sum.Sql, count);
        var type = sum.Type.IsMoney ? sum.Type : sum.Type with { Scale = Math.Max(6, sum.Type.Scale) };
        return new TypedSql(Arithmetic.Quotient(sum, new TypedSql(count, SqlType.BigInt), type), type);
    }
}
