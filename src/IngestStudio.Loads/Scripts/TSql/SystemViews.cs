using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using static IngestStudio.Loads.Scripts.TSql.SystemFunctions;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The views of <c>sys</c> and <c>INFORMATION_SCHEMA</c> that scripts commonly ask, with their main columns.</summary>
internal static class SystemViews
{
    private const string TypeColumns = "#system_type_id #user_type_id #max_length #precision #scale";

    /// <summary>The ids that Synapse gives its types.</summary>
    public static IReadOnlyDictionary<string, int> Types { get; } = new Dictionary<string, int>
    {
        ["uniqueidentifier"] = 36,
        ["date"] = 40,
        ["time"] = 41,
        ["datetime2"] = 42,
        ["datetimeoffset"] = 43,
        ["tinyint"] = 48,
        ["smallint"] = 52,
        ["int"] = 56,
        ["smalldatetime"] = 58,
        ["real"] = 59,
        ["money"] = 60,
        ["datetime"] = 61,
        ["float"] = 62,
        ["bit"] = 104,
        ["decimal"] = 106,
        ["smallmoney"] = 122,
        ["bigint"] = 127,
        ["varbinary"] = 165,
        ["varchar"] = 167,
        ["binary"] = 173,
        ["char"] = 175,
        ["nvarchar"] = 231,
        ["nchar"] = 239,
    };

    public static TableSql? Find(Warehouse catalog, TableName name) => $"{name}".ToLowerInvariant() switch
    {
        "sys.schemas" => View("name #schema_id", catalog.Schemas(), schema => [schema, IdOf(schema)]),
        "sys.objects" => ObjectView(Objects(catalog)),
        "sys.procedures" => ObjectView(Objects(catalog).Where(found => found.Type == "P")),
        "sys.tables" => ObjectView(Objects(catalog).Where(found => found.Type == "U")),
        "sys.views" => ObjectView(Objects(catalog).Where(found => found.Type == "V")),
        "sys.external_tables" => ObjectView(Objects(catalog).Where(found => found.IsExternal)),
        "sys.types" => View("name #system_type_id #user_type_id", Types, type => [type.Key, type.Value, type.Value]),
        "sys.columns" => View($"#object_id name #column_id #is_nullable #is_identity {TypeColumns}", Columns(catalog), row =>
        [
            IdOf($"{row.Table}"), row.Column.Name, row.Position, row.Column.IsNullable ? 1 : 0, row.Column.Identity is null ? 0 : 1,
            .. Details(TypeOf(row.Column)),
        ]),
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
                NameOf(TypeOf(row.Column)), .. Sizes(TypeOf(row.Column)), row.Column.Default,
            ]),
        _ => null,
    };

    /// <summary>The main columns of <c>sp_describe_first_result_set</c>.</summary>
    public static TableSql Describe(IEnumerable<TypedColumn> columns) => View(
        $"#column_ordinal name system_type_name {TypeColumns}", columns.Index(), column =>
            [column.Index + 1, column.Item.Name is "" ? null : column.Item.Name, $"{column.Item.Type}", .. Details(column.Item.Type)]);

    public static IEnumerable<CatalogColumn> ColumnsOf(CatalogObject found) =>
        found.Table is null ? found.Columns : new TableColumns(found).All.Select(column => column.Declared);

    /// <summary>Text for the DuckDB types that a view of that dialect has.</summary>
    public static SqlType TypeOf(CatalogColumn column)
    {
        try
        {
            return TableColumn.Of(column).Type;
        }
        catch (Query.QueryException)
        {
            return SqlType.Text;
        }
    }

    private static TableSql ObjectView(IEnumerable<(TableName Name, string Type, bool IsExternal)> objects) => View(
        "name #object_id #schema_id type type_desc #is_external #is_ms_shipped", objects, found =>
        [
            found.Name.Name, IdOf($"{found.Name}"), IdOf(found.Name.Schema), found.Type, found.Type switch
            {
                "P" => "SQL_STORED_PROCEDURE",
                "FN" => "SQL_SCALAR_FUNCTION",
                "IF" => "SQL_INLINE_TABLE_VALUED_FUNCTION",
                "V" => "VIEW",
                _ => "USER_TABLE",
            },
            found.IsExternal ? 1 : 0, 0,
        ]);

    private static string NameOf(SqlType type) => $"{type}".Split('(')[0];

    private static object?[] Details(SqlType type) =>
        [Types[NameOf(type)], Types[NameOf(type)], type.Bytes, type.IsFloat ? Sizes(type)[1] : type.Precision, type.Scale];

    private static object?[] Sizes(SqlType type) => type switch
    {
        { IsText: true } or { IsBinary: true } => [type.Length == SqlType.Max ? -1 : type.Length, null, null],
        { IsFloat: true } => [null, type.Kind == SqlKind.Real ? 24 : 53, null],
        { IsNumber: true, Kind: not SqlKind.Bit } => [null, type.Precision, type.Scale],
        _ => [null, null, null],
    };

    private static IEnumerable<(TableName Table, CatalogColumn Column, int Position)> Columns(Warehouse catalog) =>
        from found in catalog.Objects().Select(entry => catalog.Find(entry.Name)).OfType<CatalogObject>()
        from column in ColumnsOf(found).Index()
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
