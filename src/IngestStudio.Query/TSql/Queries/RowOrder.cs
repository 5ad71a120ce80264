using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>ORDER BY, TOP and OFFSET.</summary>
internal sealed class RowOrder(Scope scope, QueryExpression query, TopRowFilter? top)
{
    private const string Alias = "sorted";

    /// <summary>The result column that a key names by its number or its name, if it does.</summary>
    public static int? Position(ScalarExpression key, IReadOnlyList<TypedColumn> columns) => key switch
    {
        IntegerLiteral number => int.TryParse(number.Value, out var position) && position >= 1 && position <= columns.Count
            ? position - 1
            : throw key.Error($"The ORDER BY position number {number.Value} is out of range of the select list."),
        ColumnReferenceExpression { MultiPartIdentifier.Identifiers: [var name], Collation: null } =>
            Enumerable.Range(0, columns.Count).Where(i => columns[i].Name.Is(name.Value)).Cast<int?>().FirstOrDefault(),
        _ => null,
    };

    public static string Clause(OrderByClause? order, Func<ScalarExpression, TypedSql> bind) => order is null
        ? ""
        : " ORDER BY " + string.Join(", ", order.OrderByElements.Select(key =>
            Collation.SortKey(bind(key.Expression)) + (key.SortOrder == SortOrder.Descending ? " DESC NULLS LAST" : " ASC NULLS FIRST")));

    /// <param name="rows">May have columns that only serve as keys after those that it declares.</param>
    /// <param name="locate">The column that holds a key.</param>
    public TableSql Apply(TableSql rows, Func<ScalarExpression, (int Position, SqlType Type)> locate)
    {
        if (query.OrderByClause is null && top is null)
            return rows;
        var order = Clause(query.OrderByClause, key => Column(locate(key)));
        var values = Template.SelectList(rows.Values(Alias).Select(value => value.Sql));
        return rows with { From = $"(SELECT {values} FROM {rows.From} AS {Alias}{Limit(order)})" };
    }

    private static TypedSql Column((int Position, SqlType Type) column) => new($"{Alias}.c{column.Position}", column.Type);

    private string Limit(string order)
    {
        if (query.OffsetClause is { } page)
        {
            return top is null
                ? $"{order}{(page.FetchExpression is { } fetch ? $" LIMIT {Count(fetch)}" : "")} OFFSET {Count(page.OffsetExpression)}"
                : throw top.Error("A TOP cannot be used in the same query as an OFFSET.");
        }

        if (top is null)
            return order;
        if (top is { Percent: false, WithTies: false })
            return $"{order} LIMIT {Count(top.Expression)}";
        if (top.WithTies && order.Length == 0)
            throw top.Error("TOP WITH TIES needs an ORDER BY clause.");
        var count = top.Percent
            ? $"ceil(count(*) OVER () * {scope.Bind(top.Expression, SqlType.Float).Sql} / 100)" : Count(top.Expression);
        return $" QUALIFY {(top.WithTies ? "rank" : "row_number")}() OVER ({order}) <= {count}{order}";
    }

    private string Count(ScalarExpression count) => scope.Bind(count, SqlType.BigInt).Sql;
}
