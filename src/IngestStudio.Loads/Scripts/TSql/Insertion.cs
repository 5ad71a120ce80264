using IngestStudio.Delta;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>
/// INSERT, and the new rows of a MERGE: given values in the table's types, with defaults and identities for the other columns.
/// </summary>
internal sealed class Insertion(TSqlContext context)
{
    /// <summary>The DEFAULT keyword becomes its column's default.</summary>
    public static IEnumerable<ScalarExpression> Values(RowValue row, List<TableColumn> listed) => row.ColumnValues.Count == listed.Count
        ? row.ColumnValues.Zip(listed, (value, column) => value is DefaultLiteral ? column.Default : value)
        : throw Miscount(row, row.ColumnValues.Count, listed);

    public void Run(InsertStatement insert)
    {
        var specification = insert.InsertSpecification;
        var table = context.TableToChange(ChangeTarget.Written(specification).SchemaObject);
        var listed = specification.InsertSource is ValuesInsertSource { IsDefaultValues: true } ? [] : Listed(table, specification.Columns);
        var rows = context.Translator.Select(Trees.Select(specification.InsertSource switch
        {
            SelectInsertSource source => source.Select,
            ValuesInsertSource { IsDefaultValues: true } => Trees.Query([Trees.One], [], null),
            ValuesInsertSource { RowValues: [var row] } => Trees.Query(Values(row, listed), [], null),
            ValuesInsertSource source => AsQuery(source, listed),
            var other => throw other.Unsupported("INSERT … EXEC"),
        }, insert));
        if (specification.TopRowFilter is { } top)
            throw top.Unsupported("INSERT TOP");
        if (listed.Count > 0 && rows.Columns.Count != listed.Count)
            throw Miscount(specification.InsertSource, rows.Columns.Count, listed);

        var (write, sql) = (new TableWrite(context.Run, "INSERT", table), Select(table, listed, rows));
        if (table.Definition.Columns.Any(column => column.Identity is not null))
            write.Exclusively();
        var count = write.FromQuery(cancellation => context.Start(sql, cancellation)).RowsLoaded;
        context.Run.Say($"{ScriptRun.Rows(count)} inserted into {table.Name}.", count, write.RunId);
    }

    /// <summary>The columns that take values: those named, or else all but an identity.</summary>
    public List<TableColumn> Listed(CatalogObject table, IList<ColumnReferenceExpression> names)
    {
        var columns = new TableColumns(table);
        var listed = names.Count > 0 ? columns.Named(names) : [.. columns.All.Where(column => column.Declared.Identity is null)];
        return listed.Find(column => column.Declared.Identity is not null) is { } identity
            && !table.Name.Equals(context.Run.Session.IdentityInsert)
            ? throw names[0].Error($"{identity.Name} is an identity column. To give it values, SET IDENTITY_INSERT {table.Name} ON.")
            : listed;
    }

    /// <summary>A query for whole rows of the table.</summary>
    public string Select(CatalogObject table, List<TableColumn> listed, TranslatedQuery rows)
    {
        var values = new TableColumns(table).All.Select(column => listed.IndexOf(column) is >= 0 and var i
            ? column.Assign(Conversions.FromStored($"c{i}", rows.Columns[i].Type))
            : column.Assign(column.Declared.Identity is { } identity
                ? Numbering(table, column, identity)
                : context.Translator.Scalar(column.Default)));
        return $"SELECT {string.Join(", ", values)} FROM ({rows.Sql}) AS given({Template.Columns(rows.Columns.Count)})";
    }

    /// <summary>The value after the table's last.</summary>
    public long NextIdentity(CatalogObject table, TableColumn column, Identity identity)
    {
        var last = $"{(identity.Step < 0 ? "min" : "max")}({Query.Syntax.SqlText.Name(column.Stored.Name)})";

        // A value before the seed, such as -1 for a dimension's unknown member, was given and not counted.
        return long.TryParse(context.ValueOf($"SELECT {last} FROM {context.Scan(new DeltaDataset(table.Table!))}"), out var value)
            && (identity.Step < 0 ? value <= identity.Seed : value >= identity.Seed)
            ? value + identity.Step
            : identity.Seed;
    }

    private static Query.QueryException Miscount(TSqlFragment place, int values, List<TableColumn> listed) =>
        place.Error($"The number of values, {values}, does not match the number of columns, {listed.Count}.");

    private static QuerySpecification AsQuery(ValuesInsertSource source, List<TableColumn> listed)
    {
        var table = new InlineDerivedTable { Alias = new Identifier { Value = "given" } };
        listed.ForEach(column => table.Columns.Add(new Identifier { Value = column.Name }));
        foreach (var row in source.RowValues)
        {
            table.RowValues.Add(new RowValue());
            foreach (var value in Values(row, listed))
                table.RowValues[^1].ColumnValues.Add(value);
        }

        return Trees.Query(listed.Select(column => Trees.Column("given", column.Name)), [table], null);
    }

    private TypedSql Numbering(CatalogObject table, TableColumn column, Identity identity) =>
        new($"(({NextIdentity(table, column, identity)}) + ({identity.Step}) * (row_number() OVER () - 1))", SqlType.BigInt);
}
