using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>Functions with an OVER clause.</summary>
internal static class Windows
{
    public static TypedSql Bind(Scope scope, FunctionCall function, string name)
    {
        var over = function.OverClause;
        if (over.WindowName is not null || function.UniqueRowFilter == UniqueRowFilter.Distinct)
            throw function.Unsupported(over.WindowName is null ? "DISTINCT with OVER" : "A named window");
        var partitions = string.Join(", ", over.Partitions.Select(key => Collation.Key(scope.Bind(key))));
        var window = $"OVER ({(partitions.Length > 0 ? "PARTITION BY " : "")}{partitions}"
            + $"{RowOrder.Clause(over.OrderByClause, key => scope.Bind(key))}{Frame(scope, over.WindowFrameClause)})";
        var call = Aggregates.CallOf(scope, function, name);
        var nulls = function.IgnoreRespectNulls is [var choice, ..] && choice.Value.Is("IGNORE") ? " IGNORE NULLS" : "";
        return call.Checked(name switch
        {
            "PERCENTILE_CONT" or "PERCENTILE_DISC" => Percentile(scope, function, call, window),
            not "STRING_AGG" when Aggregates.Has(name) => Aggregates.Apply(call, aggregate => $"({aggregate} {window})"),
            _ when over.OrderByClause is null => throw function.Error($"The function {name} must have an OVER clause with ORDER BY."),
            "ROW_NUMBER" or "RANK" or "DENSE_RANK" => new($"({name}() {window})", SqlType.BigInt),
            "PERCENT_RANK" or "CUME_DIST" => new($"({name}() {window})", SqlType.Float),
            "NTILE" => new($"(ntile({call.As(0, SqlType.BigInt)}) {window})", SqlType.BigInt),
            "FIRST_VALUE" or "LAST_VALUE" => new($"({name}({call[0].Sql}{nulls}) {window})", call[0].Type),
            "LAG" or "LEAD" => new(
                $"({name}({call[0].Sql}, {(call.Count > 1 ? call.Int(1) : "1")}, "
                    + $"{(call.Count > 2 ? call.As(2, call[0].Type) : "NULL")}{nulls}) {window})",
                call[0].Type),
            _ => throw function.Unsupported($"The window function {name}"),
        });
    }

    private static TypedSql Percentile(Scope scope, FunctionCall function, Call call, string window)
    {
        if (function.WithinGroupClause?.OrderByClause.OrderByElements is not [var key])
            throw function.Error($"{call.Name} needs WITHIN GROUP with one ORDER BY item.");
        var isContinuous = call.Name == "PERCENTILE_CONT";
        var value = isContinuous ? scope.Bind(key.Expression, SqlType.Float) : scope.Bind(key.Expression);
        var isDescending = key.SortOrder == SortOrder.Descending;
        if (value.Type.HasSpellings || (isDescending && !isContinuous))
            throw key.Unsupported($"{call.Name} of {value.Type}{(isDescending ? " in descending order" : "")}");
        var share = isDescending ? $"1 - {call[0].Sql}" : call[0].Sql;
        return new TypedSql($"(quantile_{(isContinuous ? "cont" : "disc")}({value.Sql}, {share}) {window})", value.Type);
    }

    private static string Frame(Scope scope, WindowFrameClause? frame) =>
        frame is null ? "" : $" {frame.WindowFrameType} BETWEEN {Edge(scope, frame.Top)} AND {Edge(scope, frame.Bottom)}";

    private static string Edge(Scope scope, WindowDelimiter? edge) => edge?.WindowDelimiterType switch
    {
        WindowDelimiterType.UnboundedPreceding => "UNBOUNDED PRECEDING",
        WindowDelimiterType.UnboundedFollowing => "UNBOUNDED FOLLOWING",
        WindowDelimiterType.ValuePreceding => $"{scope.Bind(edge.OffsetValue).Sql} PRECEDING",
        WindowDelimiterType.ValueFollowing => $"{scope.Bind(edge.OffsetValue).Sql} FOLLOWING",
        _ => "CURRENT ROW",
    };
}
