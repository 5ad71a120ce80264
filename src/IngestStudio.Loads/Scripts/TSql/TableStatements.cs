using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The statements that make, empty and rename tables and views.</summary>
internal sealed class TableStatements(TSqlContext context)
{
    private ScriptRun Run => context.Run;

    /// <param name="names">In place of the query's own, if there are any.</param>
    public static List<CatalogColumn> ColumnsOf(TranslatedQuery query, IList<Identifier> names, TSqlFragment place)
    {
        if (names.Count > 0 && names.Count != query.Columns.Count)
            throw names[0].Error($"{names.Count} columns are named, but the query gives {query.Columns.Count}.");
        return Distinct(place, [.. query.Columns.Select((column, i) => (names.Count > 0 ? names[i].Value : column.Name) is [_, ..] name
            ? new CatalogColumn(name, $"{column.Type}") { Collation = column.Type.Collation?.Name }
            : throw place.Error($"Column {i + 1} of the query has no name. Give it one with AS."))]);
    }

    public static List<CatalogColumn> Distinct(TSqlFragment place, List<CatalogColumn> columns) =>
        columns.CountBy(column => column.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw place.Error($"The column {twice} is named twice.")
            : columns;

    public static CatalogColumn Declare(ColumnDefinitionBase column, bool isNullable) =>
        new(column.ColumnIdentifier.Value, $"{SqlType.From(column.DataType ?? throw column.Unsupported("A computed column"))}", isNullable)
        {
            Collation = column.Collation?.Value,
        };

    public void Create(CreateTableStatement create)
    {
        var notes = create.Options.Select(SynapseNotes.For).ToList();
        if (create.SelectStatement is { } select)
            CreateAs(create.SchemaObjectName, select, create.CtasColumns);
        else
            CreateEmpty(create.SchemaObjectName, create.Definition ?? throw create.Unsupported("This kind of table"));
        var rows = Run.RowCount;
        notes.ForEach(note => Run.Say(note));
        Run.RowCount = rows;
    }

    public void CreateEmpty(SchemaObjectName name, TableDefinition table)
    {
        var columns = Distinct(name, Declare(table));
        var write = Creating(name, "CREATE TABLE", columns);
        write.Empty(SchemaOf(columns));
        Run.Say($"Created the table {TSqlContext.NameOf(name)}.", run: write.RunId);
    }

    public List<CatalogColumn> Declare(TableDefinition table)
    {
        var constraints = table.TableConstraints.Concat(table.ColumnDefinitions.SelectMany(column => column.Constraints)).ToList();
        if (constraints.Find(constraint => constraint is CheckConstraintDefinition) is { } check)
            throw check.Unsupported("A CHECK constraint");
        if (constraints.Exists(constraint => constraint is UniqueConstraintDefinition or ForeignKeyConstraintDefinition))
            Run.Say("Keys are not enforced here, as in a Synapse pool: the table can hold duplicates.");
        var key = constraints.OfType<UniqueConstraintDefinition>().Where(unique => unique.IsPrimaryKey).SelectMany(unique => unique.Columns)
            .Select(part => part.Column.MultiPartIdentifier.Identifiers[^1].Value).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var defaults = table.ColumnDefinitions.Select(column => column.DefaultConstraint).Concat(constraints);
        foreach (var given in defaults.OfType<DefaultConstraintDefinition>())
            new TSqlContext(Run).Translator.Scalar(given.Expression);
        return [.. table.ColumnDefinitions.Select(column => Declare(column, key))];
    }

    public void CreateAs(SchemaObjectName name, SelectStatement select, IList<Identifier> names)
    {
        var query = context.Translator.Select(select);
        var columns = ColumnsOf(query, names, name);
        var write = Creating(name, "CREATE TABLE AS SELECT", columns);
        var values = columns.Select(TableColumn.Of).Select((column, i) => column.Store(Conversions.FromStored($"c{i}", column.Type)));
        var sql = $"SELECT {string.Join(", ", values)} FROM ({query.Sql}) AS given({Template.Columns(columns.Count)})";
        var rows = write.FromQuery(cancellation => context.Start(sql, cancellation), SchemaOf(columns)).RowsLoaded;
        Run.Say($"Created the table {TSqlContext.NameOf(name)} with {ScriptRun.Rows(rows)}.", rows, write.RunId);
    }

    public void CreateView(ViewStatementBody view)
    {
        var name = TSqlContext.NameOf(view.SchemaObjectName);
        if (view is AlterViewStatement && Run.Session.Find(name)?.Kind != ObjectKind.View)
            throw view.SchemaObjectName.Error($"There is no view {name}.");
        var query = new TSqlContext(Run, depth: 1).Translator.Select(view.SelectStatement);
        Run.Session.CatalogOf(name).Define(name, new ObjectDefinition(name.Name, ObjectKind.View)
        {
            Query = view.SelectStatement.Text(),
            Dialect = SqlDialect.TSql,
            Columns = ColumnsOf(query, view.Columns, view.SchemaObjectName),
        }, replacesView: view is not CreateViewStatement);
        Run.Say($"Saved the view {name}.{(view.IsMaterialized ? " It is not materialized: its query runs whenever it is read." : "")}");
    }

    public void Truncate(SchemaObjectName name)
    {
        var table = context.TableToChange(name);
        var write = new TableWrite(Run, "TRUNCATE", table);
        write.Load = write.Load with { Mode = WriteMode.Overwrite };
        write.Empty(table.Table!.Schema);
        Run.Say($"Emptied the table {table.Name}.", run: write.RunId);
    }

    public void Rename(SchemaObjectName name, Func<TableName, TableName> change)
    {
        var from = Run.Session.Get(TSqlContext.NameOf(name)).Name;
        var to = change(from);
        if (from.IsTemporary || to.IsTemporary)
            throw name.Unsupported("Renaming a temporary table");
        Run.Session.Options.Catalog.Rename(from, to);
        Run.Say($"{from} is now {to}.");
    }

    public TableWrite Creating(SchemaObjectName written, string operation, List<CatalogColumn> columns)
    {
        var name = TSqlContext.NameOf(written);
        columns.Select(TableColumn.Of).ToList().ForEach(column => column.WarnOfOffset(Run));
        return Run.Session.Find(name) is null
            ? new TableWrite(Run, operation, Run.Session.CatalogOf(name).AddressOf(name), $"{name}")
                .Creating(new ObjectDefinition(name.Name, ObjectKind.Table) { Columns = columns })
            : throw Warehouse.Taken(name);
    }

    private static Schema SchemaOf(IEnumerable<CatalogColumn> columns) => new(columns.Select(column => TableColumn.Of(column).Stored));

    private static long Whole(ScalarExpression? number) => number is null ? 1
        : long.TryParse(number.Text(), out var value) ? value : throw number.Error("IDENTITY takes whole numbers.");

    private static CatalogColumn Declare(ColumnDefinition column, HashSet<string> key)
    {
        if (column.IdentityOptions is not null && !SqlType.From(column.DataType).IsInteger)
            throw column.Error("An identity column must be of an integer type.");
        var isRequired = column.IdentityOptions is not null || key.Contains(column.ColumnIdentifier.Value) || column.Constraints.Any(
            constraint =>
                constraint is NullableConstraintDefinition { Nullable: false } or UniqueConstraintDefinition { IsPrimaryKey: true });
        return Declare(column, !isRequired) with
        {
            Default = column.DefaultConstraint?.Expression.Text(),
            Identity = column.IdentityOptions is { } identity
                ? new Identity(Whole(identity.IdentitySeed), Whole(identity.IdentityIncrement))
                : null,
        };
    }
}
