using System.Globalization;
using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.Native;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Scanning;

/// <summary>Takes conditions for file skipping from DuckDB's own syntax tree. DuckDB still tests every row that is read.</summary>
internal sealed class WhereClauses
{
    private const int DeepestTree = 256;

    private readonly Dictionary<string, JsonElement> _byTag = [];

    private WhereClauses(Sandbox sandbox, SqlStatement statement)
    {
        try
        {
            var tree = sandbox.Run($"SELECT json_serialize_sql({SqlText.Literal(statement.Sql)})").GetText(0, 0)!;
            Collect(JsonElement.Parse(tree, new JsonDocumentOptions { MaxDepth = DeepestTree }), _byTag);
        }
        catch (Exception error) when (error is JsonException or DuckException)
        {
            // Without a tree, every file is read.
        }
    }

    /// <summary>The WHERE clauses of the SELECTs that read one scan alone. Null if there can be none.</summary>
    public static WhereClauses? Find(Sandbox sandbox, SqlStatement statement) =>
        statement.References.Count > 0 && statement.Sql.Contains("WHERE", StringComparison.OrdinalIgnoreCase)
            ? new WhereClauses(sandbox, statement)
            : null;

    public Dataset Skipping(Dataset dataset, string tag) => dataset is DeltaDataset table && _byTag.TryGetValue(tag, out var condition)
        ? table.Skipping(ToFilter(condition, table.Schema))
        : dataset;

    private static RowFilter ToFilter(JsonElement node, Schema schema)
    {
        var parts = Items(node, "children");
        return Text(node, "type") switch
        {
            "CONJUNCTION_AND" => new RowFilter.And([.. parts.Select(part => ToFilter(part, schema))]),
            "CONJUNCTION_OR" => new RowFilter.Or([.. parts.Select(part => ToFilter(part, schema))]),
            "OPERATOR_IS_NULL" when ColumnOf(parts[0], schema) is { } column => new RowFilter.IsNull(column.Name),
            "OPERATOR_IS_NOT_NULL" when ColumnOf(parts[0], schema) is { } column => new RowFilter.IsNotNull(column.Name),
            "COMPARE_IN" => new RowFilter.Or([.. parts.Skip(1).Select(value => Compare(parts[0], Relation.Equal, value, schema))]),
            "COMPARE_BETWEEN" => new RowFilter.And(
            [
                Compare(At(node, "input"), Relation.GreaterOrEqual, At(node, "lower"), schema),
                Compare(At(node, "input"), Relation.LessOrEqual, At(node, "upper"), schema),
            ]),
            var type when RelationOf(type) is { } relation => Compare(At(node, "left"), relation, At(node, "right"), schema),
            _ => RowFilter.All,
        };
    }

    private static void Collect(JsonElement node, Dictionary<string, JsonElement> found)
    {
        // A sample is drawn before WHERE, and renamed columns are no longer the table's.
        var table = At(node, "from_table");
        if (Text(table, "function", "function_name") == LakeAddress.ScanFunction && Items(table, "function", "children") is [_, var tag]
            && Items(table, "column_name_alias") is [] && Text(table, "sample") == "" && Text(node, "sample") == "")
        {
            found[Text(tag, "value", "value")] = At(node, "where_clause");
        }

        foreach (var child in node.ValueKind == JsonValueKind.Object ? node.EnumerateObject().Select(member => member.Value) : Items(node))
            Collect(child, found);
    }

    private static Relation? RelationOf(string type) => type switch
    {
        "COMPARE_EQUAL" => Relation.Equal,
        "COMPARE_NOTEQUAL" => Relation.NotEqual,
        "COMPARE_LESSTHAN" => Relation.Less,
        "COMPARE_LESSTHANOREQUALTO" => Relation.LessOrEqual,
        "COMPARE_GREATERTHAN" => Relation.Greater,
        "COMPARE_GREATERTHANOREQUALTO" => Relation.GreaterOrEqual,
        _ => null,
    };

    /// <summary>Only where DuckDB compares in the column's own type: <c>code = 7</c> also matches the text 007.</summary>
    private static RowFilter Compare(JsonElement left, Relation relation, JsonElement right, Schema schema)
    {
        if (ColumnOf(left, schema) is not { } column)
            return RowFilter.All;
        var isDate = column.Type == DataType.Date;
        var constant = isDate && Text(right, "cast_type", "id") == "DATE" ? At(right, "child") : right;
        var value = Text(constant, "value", "value");
        var fits = Text(constant, "class") == "CONSTANT" && Text(constant, "value", "type", "id") switch
        {
            "INTEGER" or "BIGINT" => column.Type.IsInteger,
            "VARCHAR" when isDate => DateOnly.TryParseExact(value, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _),
            "VARCHAR" => column.Type == DataType.Text,
            _ => false,
        };
        return fits && value.Length > 0 ? new RowFilter.Compare(column.Name, relation, value) : RowFilter.All;
    }

    private static Column? ColumnOf(JsonElement node, Schema schema) =>
        Items(node, "column_names") is [var name] && schema.IndexOf(name.ToString()) is >= 0 and var index ? schema[index] : null;

    private static JsonElement At(JsonElement node, params string[] path) => path.Aggregate(
        node, (parent, name) => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default);

    private static string Text(JsonElement node, params string[] path) => At(node, path).ToString();

    private static JsonElement[] Items(JsonElement node, params string[] path) =>
        At(node, path) is { ValueKind: JsonValueKind.Array } array ? [.. array.EnumerateArray()] : [];
}
