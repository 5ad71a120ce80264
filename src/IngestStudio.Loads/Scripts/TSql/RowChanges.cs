using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>
/// Turns UPDATE, DELETE and MERGE into queries for the rows that they touch, and has <see cref="TableRewrite"/> apply them.
/// </summary>
internal sealed class RowChanges : IDisposable
{
    private readonly TSqlContext _context;
    private readonly StatementWithCtesAndXmlNamespaces _statement;
    private readonly CatalogObject _table;
    private readonly TableColumns _columns;
    private readonly TableRewrite _rewrite;
    private readonly string _alias;

    private RowChanges(TSqlContext context, StatementWithCtesAndXmlNamespaces statement, NamedTableReference target, string operation)
    {
        var name = target.SchemaObject;
        if (name.Count == 1
            && statement.WithCtesAndXmlNamespaces?.CommonTableExpressions.Any(cte => cte.ExpressionName.Value.Is(name[0].Value)) == true)
        {
            throw name.Unsupported($"{operation} through a common table expression");
        }

        (_context, _statement, _table, _alias) =
            (context, statement, context.TableToChange(name), (target.Alias ?? name.BaseIdentifier).Value);
        (_columns, _rewrite) = (new TableColumns(_table), new TableRewrite(context.Run, operation, _table));
        context.Changing = (name, _columns.Over(_rewrite.Scan, NumberedRows.Number));
    }

    private ScalarExpression RowNumber => Trees.Column(_alias, NumberedRows.Number.Name);

    public static NamedTableReference TargetOf(DataModificationSpecification specification) =>
        ((TSqlFragment?)specification.OutputClause ?? specification.OutputIntoClause) is { } output
            ? throw output.Unsupported("OUTPUT")
            : specification.Target as NamedTableReference ?? throw specification.Target.Unsupported();

    public static void Update(TSqlContext context, UpdateStatement update)
    {
        var specification = update.UpdateSpecification;
        var (target, from) = Tables(specification);
        using var changes = new RowChanges(context, update, target, "UPDATE");
        changes.Update(specification.SetClauses, from, specification.WhereClause?.SearchCondition, specification.TopRowFilter);
        changes._rewrite.Apply(refusesRepeats: false);
    }

    public static void Delete(TSqlContext context, DeleteStatement delete)
    {
        var specification = delete.DeleteSpecification;
        var (target, from) = Tables(specification);
        using var changes = new RowChanges(context, delete, target, "DELETE");
        changes.Delete(from, specification.WhereClause?.SearchCondition, specification.TopRowFilter);
        changes._rewrite.Apply(refusesRepeats: false);
    }

    public static void Merge(TSqlContext context, MergeStatement merge)
    {
        var specification = merge.MergeSpecification;
        if (specification.TopRowFilter is { } top)
            throw top.Unsupported("MERGE TOP");
        var target = new NamedTableReference { SchemaObject = TargetOf(specification).SchemaObject, Alias = specification.TableAlias };
        using var changes = new RowChanges(context, merge, target, "MERGE");
        foreach (var clause in specification.ActionClauses)
            changes.Merge(specification, target, clause);
        changes._rewrite.Apply(refusesRepeats: true);
    }

    public void Dispose()
    {
        _context.Changing = null;
        _rewrite.Dispose();
    }

    /// <summary>The target may be an alias or a table in FROM; if it is neither, it joins the tables there.</summary>
    private static (NamedTableReference Target, IList<TableReference> From) Tables(UpdateDeleteSpecificationBase specification)
    {
        if (specification.WhereClause is { Cursor: not null } cursor)
            throw cursor.Unsupported("WHERE CURRENT OF");
        var (target, from) = (TargetOf(specification), specification.FromClause?.TableReferences ?? []);
        var named = from.SelectMany(Named).ToList();
        var same = named.FindAll(table => TSqlContext.NameOf(table.SchemaObject).Equals(TSqlContext.NameOf(target.SchemaObject)));
        var mention = named.Find(table => target.SchemaObject is { Count: 1 } name && name[0].Value.Is(table.Alias?.Value))
            ?? (same.Count < 2 ? same.FirstOrDefault() : same.Find(table => table.Alias is null)
                ?? throw target.Error("FROM has this table twice. Name the alias of the one to change."));
        return mention is null ? (target, [target, .. from]) : (mention, from);
    }

    private static IEnumerable<NamedTableReference> Named(TableReference table) => table switch
    {
        NamedTableReference named => [named],
        JoinTableReference join => Named(join.FirstTableReference).Concat(Named(join.SecondTableReference)),
        JoinParenthesisTableReference inner => Named(inner.Join),
        _ => [],
    };

    private void Merge(MergeSpecification merge, NamedTableReference target, MergeActionClause clause)
    {
        var (source, on) = (merge.TableReference, merge.SearchCondition);
        (TableReference From, BooleanExpression? Unmatched) rows = clause.Condition switch
        {
            MergeCondition.Matched =>
                (new QualifiedJoin { FirstTableReference = target, SecondTableReference = source, SearchCondition = on }, null),
            MergeCondition.NotMatchedBySource => (target, Trees.NoRowOf(source, on)),
            _ => (source, Trees.NoRowOf(target, on)),
        };

        // A row goes to the first clause whose condition it meets.
        var earlier = merge.ActionClauses.TakeWhile(other => other != clause).Where(other => other.Condition == clause.Condition)
            .Select(
                other => Trees.IsNotTrue(other.SearchCondition ?? throw clause.Error("The clause before this one takes all of its rows.")));
        var where = Trees.And([rows.Unmatched, .. earlier, clause.SearchCondition]);
        if (clause.Action is UpdateMergeAction update)
        {
            Update(update.SetClauses, [rows.From], where, null);
        }
        else if (clause.Action is InsertMergeAction insert)
        {
            var insertion = new Insertion(_context);
            var listed = insert.Source.IsDefaultValues ? [] : insertion.Listed(_table, insert.Columns);
            var values = listed.Count == 0 ? [Trees.One] : Insertion.Values(insert.Source.RowValues[0], listed);
            _rewrite.Insert(insertion.Select(_table, listed, Translate(values, [rows.From], where, null)));
        }
        else
        {
            Delete([rows.From], where, null);
        }
    }

    private void Update(IList<SetClause> clauses, IList<TableReference> from, BooleanExpression? where, TopRowFilter? top)
    {
        var sets = clauses.Select(clause => clause is AssignmentSetClause { Variable: null } set ? set : throw clause.Unsupported())
            .ToList();
        var columns = _columns.Named(sets.Select(set => set.Column));
        if (columns.FindIndex(column => column.Declared.Identity is not null) is >= 0 and var identity)
            throw sets[identity].Error($"{columns[identity].Name} is an identity column, and cannot be updated.");
        var values = sets.Zip(columns, (set, column) =>
            set.NewValue is DefaultLiteral
                ? column.Default
                : Trees.Assigned(Trees.Column(_alias, column.Name), set.AssignmentKind, set.NewValue));
        var rows = Translate([.. values, RowNumber], from, where, top);
        var stored = columns.Select((column, i) => column.Assign(Conversions.FromStored($"c{i}", rows.Columns[i].Type)));
        _rewrite.Update(
            $"SELECT c{columns.Count}, {string.Join(", ", stored)} FROM ({rows.Sql}) AS given({Template.Columns(rows.Columns.Count)})",
            columns.ConvertAll(column => _table.Table!.Schema.IndexOf(column.Stored.Name)));
    }

    private void Delete(IList<TableReference> from, BooleanExpression? where, TopRowFilter? top) =>
        _rewrite.Delete(Translate([RowNumber], from, where, top).Sql);

    private TranslatedQuery Translate(
        IEnumerable<ScalarExpression> values, IList<TableReference> from, BooleanExpression? where, TopRowFilter? top) =>
        _context.Translator.Select(Trees.Select(Trees.Query(values, from, where, top), _statement));
}
