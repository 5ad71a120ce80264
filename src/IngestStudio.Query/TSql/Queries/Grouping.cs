using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>
/// Collects a query's keys and aggregates into an inner query, whose columns the select list then uses. Text is grouped by its
/// <see cref="Collation.Key"/> and shown as one of the group's spellings.
/// </summary>
internal sealed class Grouping
{
    private readonly string _alias;
    private readonly Scope _rows;
    private readonly bool _hasSubtotals;
    private readonly string _clause = "";
    private readonly HashSet<string> _keys = [];
    private readonly HashSet<Type> _keyShapes = [];
    private readonly List<string> _outputs = [];
    private QueryException? _ungrouped;

    public Grouping(Scope rows, GroupByClause? clause)
    {
        (_rows, _alias) = (rows, rows.Translation.NewAlias());
        if (clause is null)
            return;
        if (clause.All)
            throw clause.Unsupported("GROUP BY ALL");
        _hasSubtotals = clause.GroupByOption != GroupByOption.None
            || clause.GroupingSpecifications.Any(key => key is not ExpressionGroupingSpecification);
        var keys = Keys(clause.GroupingSpecifications);
        _clause = $" GROUP BY {(clause.GroupByOption == GroupByOption.None ? keys : $"{clause.GroupByOption}({keys})")}";
    }

    public bool IsUsed => _clause.Length > 0 || _outputs.Count > 0;

    /// <summary>Null unless the expression is one of the keys.</summary>
    public TypedSql? Match(ScalarExpression expression) =>
        _keyShapes.Contains(expression.GetType()) && expression is not ColumnReferenceExpression && RowLevel.Holds(expression)
            ? Match(_rows.Bind(expression))
            : null;

    public TypedSql Use(TypedSql column, TSqlFragment place, string name)
    {
        if (Match(column) is { } key)
            return key;
        _ungrouped ??= place.Error(
            $"Column '{name}' is invalid here because it is in neither an aggregate function nor the GROUP BY clause.");
        return column;
    }

    public string Add(string aggregate)
    {
        if (!_outputs.Contains(aggregate))
            _outputs.Add(aggregate);
        return $"{_alias}.c{_outputs.IndexOf(aggregate)}";
    }

    /// <param name="rows">The FROM and WHERE clauses.</param>
    public string Over(string rows) => _ungrouped is null
        ? $" FROM (SELECT {Template.SelectList(_outputs.DefaultIfEmpty("count(*)"))}{rows}{_clause}) AS {_alias}"
        : throw _ungrouped;

    private TypedSql? Match(TypedSql value)
    {
        if (!_keys.Contains(value.Sql))
            return null;
        var shown = value.Type.HasSpellings ? $"any_value({value.Sql})" : value.Sql;
        return new TypedSql(Add(_hasSubtotals ? $"CASE WHEN grouping({Collation.Key(value)}) = 0 THEN {shown} END" : shown), value.Type);
    }

    private string Keys(IEnumerable<GroupingSpecification> keys) => string.Join(", ", keys.Select(key => key switch
    {
        ExpressionGroupingSpecification plain => Key(plain.Expression),
        CompositeGroupingSpecification composite => $"({Keys(composite.Items)})",
        RollupGroupingSpecification rollup => $"ROLLUP({Keys(rollup.Arguments)})",
        CubeGroupingSpecification cube => $"CUBE({Keys(cube.Arguments)})",
        GroupingSetsGroupingSpecification sets => $"GROUPING SETS({Keys(sets.Sets)})",
        _ => "()",
    }));

    private string Key(ScalarExpression expression)
    {
        while (expression is ParenthesisExpression { Collation: null } inner)
            expression = inner.Expression;
        if (expression is Literal || !RowLevel.Holds(expression))
            throw expression.Error("Each GROUP BY expression must use a column, and no aggregate or subquery.");
        var value = _rows.Bind(expression);
        _keys.Add(value.Sql);
        _keyShapes.Add(expression.GetType());
        return Collation.Key(value);
    }

    private sealed class RowLevel : TSqlFragmentVisitor
    {
        private bool _holds = true;

        public static bool Holds(ScalarExpression expression)
        {
            var visitor = new RowLevel();
            expression.Accept(visitor);
            return visitor._holds;
        }

        public override void Visit(ScalarSubquery node) => _holds = false;

        public override void Visit(FunctionCall node) => _holds &= node.OverClause is null && !Aggregates.Has(node.FunctionName.Value);
    }
}
