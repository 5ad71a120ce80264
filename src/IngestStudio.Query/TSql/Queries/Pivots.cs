using IngestStudio.Query.Syntax;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>PIVOT and UNPIVOT.</summary>
internal static class Pivots
{
    public static TableSql Pivot(Scope scope, PivotedTableReference pivot)
    {
        var source = scope.From(pivot.TableReference);
        var rows = scope.Inner(source.Relations);
        var (label, value) = (rows.Resolve(pivot.PivotColumn), rows.Resolve(pivot.ValueColumns[0]));
        var keys = Others(source, [label, value]);
        var cells = pivot.InColumns.Select(column =>
        {
            var matches = Predicates.Compare(label, "=", ScalarExpressions.Text(column.Value));
            var chosen = new TypedSql($"CASE WHEN {matches} THEN {value.Sql} END", value.Type);
            var call = new Call(pivot, pivot.AggregateFunctionIdentifier.Identifiers[^1].Value.ToUpperInvariant(), [chosen]);
            return (Name: column.Value, Value: Aggregates.Apply(call, aggregate => aggregate));
        });
        var groups = keys.Count == 0 ? "" : $" GROUP BY {string.Join(", ", keys.Select(key => Collation.Key(key.Value)))}";
        return Select(
            [.. keys.Select(key => (key.Name, key.Value with { Sql = $"any_value({key.Value.Sql})" })), .. cells], source.Sql + groups);
    }

    public static TableSql Unpivot(Scope scope, UnpivotedTableReference pivot)
    {
        var source = scope.From(pivot.TableReference);
        var values = pivot.InColumns.Select(scope.Inner(source.Relations).Resolve).ToList();
        var type = values.Select(value => value.Type).Aggregate(SqlType.Common);
        var cells = string.Join(", ", values.Select(value => Conversions.Implicit(value, type).Sql));
        var names = string.Join(", ", pivot.InColumns.Select(column => SqlText.Literal(column.MultiPartIdentifier.Identifiers[^1].Value)));
        return Select(
            [.. Others(source, values), (pivot.ValueColumn.Value, new("cells.cell", type)),
                (pivot.PivotColumn.Value, new("cells.tag", SqlType.NVarChar(128)))],
            $"{source.Sql}, (SELECT unnest([{cells}]) AS cell, unnest([{names}]) AS tag) AS cells WHERE cells.cell IS NOT NULL");
    }

    private static List<(string Name, TypedSql Value)> Others(FromSql source, List<TypedSql> used) =>
        [.. source.Relations.SelectMany(relation => relation.Columns.Zip(relation.Values, (column, value) => (column.Name, Value: value)))
            .Where(column => !used.Contains(column.Value))];

    private static TableSql Select(List<(string Name, TypedSql Value)> columns, string rest) => new(
        $"(SELECT {SelectList(columns.Select(column => column.Value.Sql))} FROM {rest})",
        columns.ConvertAll(column => new TypedColumn(column.Name, column.Value.Type)));
}
