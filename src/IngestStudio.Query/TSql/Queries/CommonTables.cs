using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <param name="IsBeingDefined">True within its own recursive part.</param>
internal sealed record CommonTable(TableSql Table, bool IsBeingDefined = false);

/// <summary>The WITH clause.</summary>
internal static class CommonTables
{
    public static TableSql Bind(SelectStatement statement, Scope scope)
    {
        var definitions = new List<string>();
        foreach (var table in statement.WithCtesAndXmlNamespaces?.CommonTableExpressions ?? [])
        {
            if (scope.CommonTables.ContainsKey(table.ExpressionName.Value))
                throw table.Error($"Duplicate common table expression name '{table.ExpressionName.Value}'.");
            var alias = scope.Translation.NewAlias();
            var body = Define(scope, table, alias);
            definitions.Add($"{alias} AS {body.From}");
            scope = With(scope, table, new CommonTable(body with { From = alias }));
        }

        var query = scope.Query(statement.QueryExpression);
        return definitions.Count == 0
            ? query
            : query with { From = $"(WITH RECURSIVE {string.Join(", ", definitions)} SELECT * FROM {query.From})" };
    }

    private static Scope With(Scope scope, CommonTableExpression name, CommonTable table) =>
        scope with { CommonTables = scope.CommonTables.Add(name.ExpressionName.Value, table) };

    private static TableSql Define(Scope scope, CommonTableExpression table, string alias)
    {
        var recurs = QueryExpressions.Members(table.QueryExpression).ToLookup(member => Mentions.Any(member, table.ExpressionName.Value));
        if (!recurs.Contains(true))
            return scope.Query(table.QueryExpression).Named(table.ExpressionName, table.Columns);
        var anchor = QueryExpressions.UnionAll(table, [.. recurs[false].Select(scope.Query)]).Named(table.ExpressionName, table.Columns);
        var inner = With(scope, table, new CommonTable(anchor with { From = alias }, IsBeingDefined: true));
        var most = scope.Translation.MaxRecursion;
        var exhausted = Template.Fail($"The maximum recursion {most} has been exhausted before statement completion.");
        var depth = most == 0 ? ", 0" : $", CASE WHEN member.depth > {most} THEN {exhausted} ELSE member.depth END";
        var steps = recurs[true].Select(member => QueryExpressions.Converted(member, inner.Query(member), anchor.Columns, depth));
        return anchor with { From = $"(SELECT *, 0 AS depth FROM {anchor.From} UNION ALL ({string.Join(" UNION ALL ", steps)}))" };
    }

    private sealed class Mentions(string table) : TSqlFragmentVisitor
    {
        private bool _isFound;

        public static bool Any(QueryExpression query, string table)
        {
            var visitor = new Mentions(table);
            query.Accept(visitor);
            return visitor._isFound;
        }

        public override void Visit(NamedTableReference node) =>
            _isFound |= node.SchemaObject.Identifiers is [var name] && name.Value.Is(table);
    }
}
