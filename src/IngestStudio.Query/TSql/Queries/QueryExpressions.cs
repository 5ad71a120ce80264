using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>
/// Queries and their set operators. Each becomes a query in parentheses whose columns are <c>c0</c>, <c>c1</c> and so on.
/// </summary>
internal static class QueryExpressions
{
    public static TableSql Query(this Scope scope, QueryExpression query) => query switch
    {
        { ForClause: { } clause } => throw clause.Unsupported("FOR XML, FOR JSON or FOR BROWSE"),
        QuerySpecification select => new SelectQuery(scope, select).Bind(),
        QueryParenthesisExpression inner => Ordered(scope, query, scope.Query(inner.QueryExpression)),
        BinaryQueryExpression pair => Ordered(scope, query, Combine(scope, pair)),
        _ => throw query.Unsupported(),
    };

    /// <summary>The operands of a chain of UNION ALL, which may be too long to recurse over.</summary>
    public static List<QueryExpression> Members(QueryExpression query)
    {
        var members = new List<QueryExpression>();
        for (; query is BinaryQueryExpression { BinaryQueryExpressionType: BinaryQueryExpressionType.Union, All: true } pair; query =
            pair.FirstQueryExpression)
        {
            members.Add(pair.SecondQueryExpression);
        }

        members.Add(query);
        members.Reverse();
        return members;
    }

    public static TableSql UnionAll(TSqlFragment place, List<TableSql> members)
    {
        var columns = CommonColumns(place, members);
        return new TableSql($"({string.Join(" UNION ALL ", members.Select(member => Converted(place, member, columns)))})", columns);
    }

    public static string Converted(TSqlFragment place, TableSql query, IReadOnlyList<TypedColumn> columns, string more = "")
    {
        if (query.Columns.Count != columns.Count)
            throw place.Error("All queries combined with UNION, INTERSECT or EXCEPT must have the same number of columns.");
        var values =
            place.Placing(() => query.Values("member").Select((value, i) => Conversions.Implicit(value, columns[i].Type).Sql).ToList());
        return $"(SELECT {SelectList(values)}{more} FROM {query.From} AS member)";
    }

    public static List<TypedSql> Values(this TableSql query, string alias) =>
        [.. query.Columns.Select((column, i) => new TypedSql($"{alias}.c{i}", column.Type))];

    public static string Distinct(TableSql query) =>
        $"(SELECT DISTINCT ON ({string.Join(", ", query.Values("once").Select(Collation.Key))}) * FROM {query.From} AS once)";

    /// <summary>Gives the columns the names that an alias lists, and checks that each has a name of its own.</summary>
    public static TableSql Named(this TableSql query, Identifier table, IList<Identifier> names)
    {
        var shown = query.Columns.Count(column => !column.IsHidden);
        if (names.Count > 0 && names.Count != shown)
            throw table.Error($"'{table.Value}' has {shown} columns, but {names.Count} are named.");
        var columns = query.Columns.Select((column, i) => i < names.Count ? column with { Name = names[i].Value } : column).ToList();
        if (columns.FindIndex(column => column.Name.Length == 0) is >= 0 and var unnamed)
            throw table.Error($"No column name was specified for column {unnamed + 1} of '{table.Value}'.");
        return columns.CountBy(
            column => column.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw table.Error($"The column '{twice}' was specified multiple times for '{table.Value}'.")
            : query with { Columns = columns };
    }

    private static List<TypedColumn> CommonColumns(TSqlFragment place, List<TableSql> members) => members.Count > 0
        ? [.. members[0].Columns.Select((column, i) => column with
        {
            Type = members.Where(member => i < member.Columns.Count).Select(member => member.Columns[i].Type).Aggregate(SqlType.Common),
        })]
        : throw place.Error("A recursive common table needs a first query that does not refer to it.");

    private static TableSql Combine(Scope scope, BinaryQueryExpression pair)
    {
        ScalarExpressions.GuardDepth(pair);
        var isUnion = pair.BinaryQueryExpressionType == BinaryQueryExpressionType.Union;
        if (pair.All)
        {
            return isUnion
                ? UnionAll(pair, Members(pair).ConvertAll(scope.Query)) : throw pair.Unsupported("ALL with INTERSECT or EXCEPT");
        }

        List<TableSql> sides = [scope.Query(pair.FirstQueryExpression), scope.Query(pair.SecondQueryExpression)];
        var rows = UnionAll(pair, sides);
        if (!isUnion)
        {
            var same =
                rows.Values("kept").Zip(rows.Values("other"), (a, b) => $"{Collation.Key(a)} IS NOT DISTINCT FROM {Collation.Key(b)}");
            var test = pair.BinaryQueryExpressionType == BinaryQueryExpressionType.Intersect ? "EXISTS" : "NOT EXISTS";
            var (kept, other) = (Converted(pair, sides[0], rows.Columns), Converted(pair, sides[1], rows.Columns));
            rows = rows with
            {
                From = $"(SELECT * FROM {kept} AS kept WHERE {test} (FROM {other} AS other WHERE {string.Join(" AND ", same)}))"
            };
        }

        return rows with { From = Distinct(rows) };
    }

    /// <summary>The column that the first query selects in the same words as the key.</summary>
    private static int? FirstSelected(QueryExpression query, ScalarExpression key) => query switch
    {
        BinaryQueryExpression pair => FirstSelected(Members(pair.FirstQueryExpression)[0], key),
        QueryParenthesisExpression inner => FirstSelected(inner.QueryExpression, key),
        QuerySpecification first when first.SelectElements.All(element => element is SelectScalarExpression) =>
            first.SelectElements.Cast<SelectScalarExpression>().Index().Where(item => item.Item.Expression.Text().Is(key.Text()))
                .Select(item => (int?)item.Index).FirstOrDefault(),
        _ => null,
    };

    private static TableSql Ordered(Scope scope, QueryExpression query, TableSql rows) => new RowOrder(scope, query, null).Apply(
        rows, key => (RowOrder.Position(key, rows.Columns) ?? FirstSelected(query, key)) is { } i
            ? (i, rows.Columns[i].Type)
            : throw key.Error("ORDER BY items must appear in the select list if the statement has UNION, INTERSECT or EXCEPT."));
}
