using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The table that an UPDATE, DELETE or MERGE changes, which it may name through common and derived tables.</summary>
internal sealed class ChangeTarget
{
    private readonly List<(QuerySpecification Query, IList<Identifier> Names)> _through = [];

    /// <param name="mention">The target, as it stands in <paramref name="from"/>.</param>
    public ChangeTarget(StatementWithCtesAndXmlNamespaces statement, TableReferenceWithAlias mention, IList<TableReference> from)
    {
        (From, Alias) = (from, (mention.Alias ?? ((NamedTableReference)mention).SchemaObject.BaseIdentifier).Value);
        var common = CommonOf(statement);
        while (Definition(mention, common) is var (query, names))
        {
            if (query is not QuerySpecification { FromClause.TableReferences: [var only] } plain || Plain(only) is not { } next)
                throw query.Unsupported("Changing rows through a query that reads more than one table");
            _through.Add((plain, names));
            mention = next;
        }

        Table = ((NamedTableReference)mention).SchemaObject;
    }

    public SchemaObjectName Table { get; }

    /// <summary>What the statement's own clauses call it.</summary>
    public string Alias { get; }

    public IList<TableReference> From { get; }

    /// <summary>The queries between the statement and the table, outermost first.</summary>
    public List<QuerySpecification> Through => _through.ConvertAll(step => step.Query);

    public static NamedTableReference Written(DataModificationSpecification specification) =>
        ((TSqlFragment?)specification.OutputClause ?? specification.OutputIntoClause) is { } output
            ? throw output.Unsupported("OUTPUT")
            : Plain(specification.Target) as NamedTableReference ?? throw specification.Target.Unsupported();

    /// <summary>The target may be an alias or a table in FROM; if it is neither, it joins the tables there.</summary>
    public static ChangeTarget Of(StatementWithCtesAndXmlNamespaces statement, UpdateDeleteSpecificationBase specification)
    {
        if (specification.WhereClause is { Cursor: not null } cursor)
            throw cursor.Unsupported("WHERE CURRENT OF");
        var (target, from) = (Written(specification), specification.FromClause?.TableReferences ?? []);
        var tables = from.SelectMany(Joined).ToList();
        var same = tables.FindAll(table => table is NamedTableReference named && Meaning(named).Equals(Meaning(target)));
        var mention = tables.Find(table => target.SchemaObject is { Count: 1 } name && name[0].Value.Is(table.Alias?.Value))
            ?? (same.Count < 2 ? same.FirstOrDefault() : same.Find(table => table.Alias is null)
                ?? throw target.SchemaObject.Error("FROM has this table twice. Name the alias of the one to change."));
        return new ChangeTarget(statement, mention ?? target, mention is null ? [target, .. from] : from);

        // Where t is a common table, dbo.t is another.
        (Catalog.TableName Name, bool IsCommon) Meaning(NamedTableReference table) =>
            (TSqlContext.NameOf(table.SchemaObject), Definition(table, CommonOf(statement)) is not null);
    }

    /// <summary>The table's column that a column of the target stands for.</summary>
    public Identifier ColumnOf(ColumnReferenceExpression column) => _through.Aggregate(NameOf(column), (name, step) =>
    {
        var items = step.Query.SelectElements;
        if (step.Names.Count > 0 && step.Names.Count != items.Count(item => item is SelectScalarExpression))
            throw name.Unsupported("UPDATE through a query with both * and a list of names");
        var chosen = items.OfType<SelectScalarExpression>().Where((item, i) => name.Value.Is(
            step.Names.Count > 0 ? step.Names[i].Value : item.ColumnName?.Value ?? Source(item)?.Value)).FirstOrDefault();
        return chosen is not null ? Source(chosen) ?? throw name.Error($"{name.Value} is computed, and cannot be updated.")
            : items.Any(item => item is SelectStarExpression) ? name : throw name.Error($"Invalid column name '{name.Value}'.");
    });

    private static List<CommonTableExpression> CommonOf(StatementWithCtesAndXmlNamespaces statement) =>
        [.. statement.WithCtesAndXmlNamespaces?.CommonTableExpressions ?? []];

    private static Identifier NameOf(ColumnReferenceExpression column) => column.MultiPartIdentifier.Identifiers[^1];

    private static Identifier? Source(SelectScalarExpression item) =>
        item.Expression is ColumnReferenceExpression column ? NameOf(column) : null;

    private static TableReferenceWithAlias? Plain(TableReference table) => table switch
    {
        VariableTableReference variable => variable.AsNamed(),
        NamedTableReference or QueryDerivedTable => (TableReferenceWithAlias)table,
        _ => null,
    };

    private static IEnumerable<TableReferenceWithAlias> Joined(TableReference table) => table switch
    {
        JoinTableReference join => Joined(join.FirstTableReference).Concat(Joined(join.SecondTableReference)),
        JoinParenthesisTableReference inner => Joined(inner.Join),
        _ => Plain(table) is { } plain ? [plain] : [],
    };

    /// <param name="common">Loses the one that is found and those after it, which its query cannot see.</param>
    private static (QueryExpression Query, IList<Identifier> Names)? Definition(TableReference table, List<CommonTableExpression> common)
    {
        if (table is QueryDerivedTable derived)
            return (derived.QueryExpression, derived.Columns);
        var name = ((NamedTableReference)table).SchemaObject;
        var place = common.FindIndex(each => name.Count == 1 && each.ExpressionName.Value.Is(name[0].Value));
        if (place < 0)
            return null;
        var found = common[place];
        common.RemoveRange(place, common.Count - place);
        return (found.QueryExpression, found.Columns);
    }
}
