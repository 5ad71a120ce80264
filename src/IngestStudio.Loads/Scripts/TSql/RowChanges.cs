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
    private readonly ChangeTarget _target;

    private RowChanges(TSqlContext context, StatementWithCtesAndXmlNamespaces statement, ChangeTarget target, string operation)
    {
        (_context, _statement, _table, _target) = (context, statement, context.TableToChange(target.Table), target);
        (_columns, _rewrite) = (new TableColumns(_table), new TableRewrite(context.Run, operation, _table));
        var files = _rewrite.Files();
        context.Changing = (target.Table, _columns.Over(files.Scan, isNumbered: true) with { Files = files });
    }

    private ScalarExpression RowNumber => Trees.Column(_target.Alias, TypedColumn.RowNumber.Name);

    public static void Update(TSqlContext context, UpdateStatement update)
    {
        var specification = update.UpdateSpecification;
        using var changes = new RowChanges(context, update, ChangeTarget.Of(update, specification), "UPDATE");
        changes.Update(
            specification.SetClauses, changes._target.From, specification.WhereClause?.SearchCondition, specification.TopRowFilter);
        changes._rewrite.Apply(refusesRepeats: false);
    }

    public static void Delete(TSqlContext context, DeleteStatement delete)
    {
        var specification = delete.DeleteSpecification;
        using var changes = new RowChanges(context, delete, ChangeTarget.Of(delete, specification), "DELETE");
        changes.Delete(changes._target.From, specification.WhereClause?.SearchCondition, specification.TopRowFilter);
        changes._rewrite.Apply(refusesRepeats: false);
    }

    public static void Merge(TSqlContext context, MergeStatement merge)
    {
        var specification = merge.MergeSpecification;
        if (specification.TopRowFilter is { } top)
            throw top.Unsupported("MERGE TOP");
        var (name, alias) = (ChangeTarget.Written(specification).SchemaObject, specification.TableAlias);
        var target = new NamedTableReference { SchemaObject = name, Alias = alias };
        using var changes = new RowChanges(context, merge, new ChangeTarget(merge, target, [target]), "MERGE");
        foreach (var clause in specification.ActionClauses)
            changes.Merge(specification, target, clause);
        changes._rewrite.Apply(refusesRepeats: true);
    }

    public void Dispose()
    {
        _context.Changing = null;
        _rewrite.Dispose();
    }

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
            if (_target.Through.Count > 0)
                throw insert.Unsupported("INSERT through a common table");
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
        var columns = _columns.Named(sets.Select(set => _target.ColumnOf(set.Column)));
        if (columns.FindIndex(column => column.Declared.Identity is not null) is >= 0 and var identity)
            throw sets[identity].Error($"{columns[identity].Name} is an identity column, and cannot be updated.");
        var values = sets.Zip(columns, (set, column) =>
            set.NewValue is DefaultLiteral
                ? column.Default
                : TSqlSyntax.Assigned(
                    Trees.Column(_target.Alias, set.Column.MultiPartIdentifier.Identifiers[^1].Value), set.AssignmentKind, set.NewValue));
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
        _context.Translator.Select(Trees.Select(Trees.Query(values, from, where, top), _statement), _target.Through);
}
