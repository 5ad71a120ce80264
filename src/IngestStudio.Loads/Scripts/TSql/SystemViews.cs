using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using static IngestStudio.Loads.Scripts.TSql.SystemFunctions;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The views of <c>sys</c> and <c>INFORMATION_SCHEMA</c> that scripts commonly ask, with their main columns.</summary>
internal static class SystemViews
{
    public static TableSql? Find(Warehouse catalog, TableName name) => $"{name}".ToLowerInvariant() switch
    {
        "sys.schemas" => View("name #schema_id", catalog.Schemas(), schema => [schema, IdOf(schema)]),
        "sys.objects" => Objects(catalog, _ => true, hasProcedures: true),
        "sys.procedures" => Objects(catalog, _ => false, hasProcedures: true),
        "sys.tables" => Objects(catalog, kind => kind != ObjectKind.View),
        "sys.views" => Objects(catalog, kind => kind == ObjectKind.View),
        "sys.external_tables" => Objects(catalog, kind => kind == ObjectKind.ExternalTable),
        "sys.columns" => View("#object_id name #column_id #is_nullable", Columns(catalog),
            row => [IdOf($"{row.Table}"), row.Column.Name, row.Position, row.Column.IsNullable ? 1 : 0]),
        "sys.external_data_sources" => View("name location", catalog.Externals<DataSource>(), source => [source.Name, source.Location]),
        "sys.external_file_formats" => View("name", catalog.Externals<FileFormat>(), format => [format.Name]),
        "sys.databases" => View("name #database_id", [Database], database => [database, 1]),
        "sys.symmetric_keys" or "sys.credentials" or "sys.database_credentials" or "sys.database_scoped_credentials" =>
            View<string>("name #symmetric_key_id", [], _ => []),
        "information_schema.schemata" => View("CATALOG_NAME SCHEMA_NAME", catalog.Schemas(), schema => [Database, schema]),
        "information_schema.tables" => View("TABLE_CATALOG TABLE_SCHEMA TABLE_NAME TABLE_TYPE", catalog.Objects(),
            entry => [Database, entry.Name.Schema, entry.Name.Name, entry.Kind == ObjectKind.View ? "VIEW" : "BASE TABLE"]),
        "information_schema.views" =>
            View("TABLE_CATALOG TABLE_SCHEMA TABLE_NAME", catalog.Objects().Where(entry => entry.Kind == ObjectKind.View),
            entry => [Database, entry.Name.Schema, entry.Name.Name]),
        "information_schema.columns" => View(
            "TABLE_CATALOG TABLE_SCHEMA TABLE_NAME COLUMN_NAME #ORDINAL_POSITION IS_NULLABLE DATA_TYPE #CHARACTER_MAXIMUM_LENGTH "
            + "#NUMERIC_PRECISION #NUMERIC_SCALE COLUMN_DEFAULT", Columns(catalog), row =>
            [
                Database, row.Table.Schema, row.Table.Name, row.Column.Name, row.Position, row.Column.IsNullable ? "YES" : "NO",
                row.Column.Type.Split('(')[0], .. Sizes(row.Column.Type), row.Column.Default,
            ]),
        _ => null,
    };

    private static TableSql Objects(Warehouse catalog, Func<ObjectKind, bool> takes, bool hasProcedures = false) => View(
        "name #object_id #schema_id type type_desc #is_external",
        catalog.Objects().Where(entry => takes(entry.Kind)).Select(entry => (entry.Name, Kind: (ObjectKind?)entry.Kind))
            .Concat((hasProcedures ? catalog.Procedures() : []).Select(name => (Name: name, Kind: (ObjectKind?)null))),
        entry =>
        [
            entry.Name.Name, IdOf($"{entry.Name}"), IdOf(entry.Name.Schema), entry.Kind is { } kind ? TypeOf(kind) : "P",
            entry.Kind switch { null => "SQL_STORED_PROCEDURE", ObjectKind.View => "VIEW", _ => "USER_TABLE" },
            entry.Kind == ObjectKind.ExternalTable ? 1 : 0,
        ]);

    private static object?[] Sizes(string declared) => Parsed(declared) is not { } type ? [null, null, null] : type switch
    {
        { IsText: true } or { IsBinary: true } => [type.Length == SqlType.Max ? -1 : type.Length, null, null],
        { IsFloat: true } => [null, type.Kind == SqlKind.Real ? 24 : 53, null],
        { IsNumber: true, Kind: not SqlKind.Bit } => [null, type.Precision, type.Scale],
        _ => [null, null, null],
    };

    /// <summary>Null for the DuckDB types that a view of that dialect has.</summary>
    private static SqlType? Parsed(string type)
    {
        try
        {
            return SqlType.Parse(type);
        }
        catch (Query.QueryException)
        {
            return null;
        }
    }

    private static IEnumerable<(TableName Table, CatalogColumn Column, int Position)> Columns(Warehouse catalog) =>
        from found in catalog.Objects().Select(entry => catalog.Find(entry.Name)).OfType<CatalogObject>()
        from column in (found.Table is null ? found.Columns : new TableColumns(found).All.Select(column => column.Declared)).Index()
        select (found.Name, column.Item, column.Index + 1);

    /// <param name="names">Separated by spaces. <c>#</c> marks an integer.</param>
    private static TableSql View<T>(string names, IEnumerable<T> items, Func<T, object?[]> row)
    {
        var columns = names.Split(' ')
            .Select(name => new TypedColumn(name.TrimStart('#'), name[0] == '#' ? SqlType.Int : SqlType.NVarChar(4000))).ToList();
        var rows = items.Select(
            item =>
                $", ({string.Join(", ", row(item).Select(value => value is string text ? SqlText.Literal(text) : $"{value ?? "NULL"}"))})");

        // The first row only gives the types, also when there is no other.
        var types = string.Join(", ", columns.Select(column => $"CAST(NULL AS {column.Type.Duck})"));
        return new TableSql($"(SELECT * FROM (VALUES ({types}){string.Concat(rows)}) OFFSET 1)", columns);
    }
}
