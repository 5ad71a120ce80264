using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>One SELECT, as nested queries: rows, groups, values, distinct values, order.</summary>
internal sealed class SelectQuery(Scope outer, QuerySpecification query)
{
    private readonly List<TypedSql> _values = [];
    private readonly List<TypedColumn> _columns = [];

    private bool IsDistinct => query.UniqueRowFilter == UniqueRowFilter.Distinct;

    public TableSql Bind()
    {
        if (query.WindowClause is { } windows)
            throw windows.Unsupported("The WINDOW clause");
        var from = query.FromClause is null ? null : outer.From(query.FromClause.TableReferences);
        var rows = outer.Inner(from?.Relations ?? []);
        var where = Where(rows, query.WhereClause?.SearchCondition);
        var source = (from is null ? "" : $" FROM {FileChoice.Narrow(rows, from, query.WhereClause?.SearchCondition)}") + where;
        var grouping = new Grouping(rows, query.GroupByClause);
        var scope = rows with { Grouping = grouping };
        foreach (var element in query.SelectElements)
            Add(scope, element);
        if (outer.Translation.Numbered.Contains(query))
        {
            _values.Add(grouping.IsUsed || IsDistinct || query.HavingClause is not null
                ? throw query.Error("Rows cannot be changed through a query with DISTINCT, aggregates or GROUP BY.")
                : rows.Relations[0].Values[^1]);
            _columns.Add(TypedColumn.RowNumber);
        }

        var keys = (query.OrderByClause?.OrderByElements ?? []).ToDictionary(key => key.Expression, key => Locate(scope, key.Expression));
        var having = Where(scope, query.HavingClause?.SearchCondition);
        if (grouping.IsUsed || having.Length > 0)
            source = grouping.Over(source) + having;

        var depth = rows.Relations.FirstOrDefault(relation => relation.Depth is not null) is { } self
            ? $", {self.Depth} + 1 AS depth" : "";
        if (depth.Length > 0 && (grouping.IsUsed || IsDistinct || query.TopRowFilter is not null))
            throw query.Error("The recursive part of a common table cannot have aggregates, DISTINCT or TOP.");
        var result = new TableSql($"(SELECT {Template.SelectList(_values.Select(value => value.Sql))}{depth}{source})", _columns);
        if (IsDistinct)
            result = result with { From = QueryExpressions.Distinct(result) };
        return new RowOrder(outer, query, query.TopRowFilter).Apply(result, key => (keys[key], _values[keys[key]].Type));
    }

    private static string Where(Scope scope, BooleanExpression? condition) => condition is null ? "" : $" WHERE {scope.Test(condition)}";

    private static string NameOf(ScalarExpression expression) => expression switch
    {
        ColumnReferenceExpression { MultiPartIdentifier.Identifiers: [.., var name], Collation: null } => name.Value,
        ParenthesisExpression inner => NameOf(inner.Expression),
        _ => "",
    };

    private void Add(Scope scope, SelectElement element)
    {
        switch (element)
        {
            case SelectScalarExpression item:
                Add(item.ColumnName?.Value ?? NameOf(item.Expression), scope.Bind(item.Expression));
                break;
            case SelectSetVariable set:
                Add("", scope.Bind(TSqlSyntax.Assigned(set.Variable, set.AssignmentKind, set.Expression)));
                break;
            case SelectStarExpression star:
                var table = star.Qualifier?.Identifiers[^1].Value;
                var relations = scope.Relations.Where(relation => table is null || relation.Name.Is(table)).ToList();
                if (relations.Count == 0)
                {
                    throw star.Error(
                        table is null ? "SELECT * needs a FROM clause." : $"The column prefix '{table}' matches no table in the query.");
                }

                foreach (var (column, value) in relations.SelectMany(relation => relation.Columns.Zip(relation.Values)))
                {
                    if (!column.IsHidden)
                        Add(column.Name, scope.Use(value, star, column.Name));
                }

                break;
            default:
                throw element.Unsupported();
        }
    }

    private void Add(string name, TypedSql value)
    {
        _values.Add(value);
        _columns.Add(new TypedColumn(name, value.Type));
    }

    private int Locate(Scope scope, ScalarExpression key)
    {
        if (RowOrder.Position(key, _columns) is { } position)
            return position;
        var value = scope.Bind(key);
        if (_values.IndexOf(value) is >= 0 and var selected)
            return selected;
        if (IsDistinct)
            throw key.Error("ORDER BY items must appear in the select list if SELECT DISTINCT is specified.");
        _values.Add(value);
        return _values.Count - 1;
    }
}
