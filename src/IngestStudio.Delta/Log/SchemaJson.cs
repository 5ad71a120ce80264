using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>A schema in the form of the log's <c>schemaString</c>.</summary>
internal static class SchemaJson
{
    private static readonly Dictionary<string, DataType> Primitives = new DataType[]
    {
        DataType.Boolean, DataType.Byte, DataType.Short, DataType.Integer, DataType.Long, DataType.Float, DataType.Double,
        DataType.Date, DataType.Timestamp, DataType.TimestampNtz, DataType.Text, DataType.Binary,
    }.ToDictionary(NameOf);

    public static Schema Parse(LakeLocation table, string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return ParseFields(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
            or ArgumentException or OverflowException)
        {
            throw new DeltaException(table, $"the table's schema cannot be read. {error.Message}", error);
        }
    }

    /// <param name="previous">The schema being replaced, whose fields pass on their comments and other metadata.</param>
    public static string Format(Schema schema, string? previous) =>
        ToJson(DataType.Struct(schema), previous is null ? null : JsonNode.Parse(previous)).ToJsonString();

    private static string NameOf(DataType type) => type.Kind == TypeKind.Text ? "string" : type.ToString();

    private static Schema ParseFields(JsonElement type) => new(type.GetProperty("fields").EnumerateArray().Select(field => new Column(
        field.GetProperty("name").ToString(),
        ParseType(field.GetProperty("type")),
        !field.TryGetProperty("nullable", out var nullable) || nullable.GetBoolean())));

    private static DataType ParseType(JsonElement type) => type.ValueKind == JsonValueKind.String
        ? ParsePrimitive(type.ToString())
        : type.GetProperty("type").ToString() switch
        {
            "struct" => DataType.Struct(ParseFields(type)),
            "array" => DataType.Array(ParseType(type.GetProperty("elementType"))),
            "map" => DataType.Map(ParseType(type.GetProperty("keyType")), ParseType(type.GetProperty("valueType"))),
            "udt" => ParseType(type.GetProperty("sqlType")),
            var other => throw Unknown(other),
        };

    private static DataType ParsePrimitive(string name) => name.Split(['(', ',', ')'], StringSplitOptions.TrimEntries) switch
    {
        ["decimal", var precision, var scale, ""] =>
            DataType.Decimal(int.Parse(precision, CultureInfo.InvariantCulture), int.Parse(scale, CultureInfo.InvariantCulture)),

        // No file stores a void column, so it reads as nulls.
        ["void"] or ["char" or "varchar", _, ""] => DataType.Text,
        ["variant"] => DataType.Struct(new([new("metadata", DataType.Binary), new("value", DataType.Binary)])),
        _ => Primitives.GetValueOrDefault(name) ?? throw Unknown(name),
    };

    private static FormatException Unknown(string type) => new($"The type '{type}' is not supported.");

    private static JsonNode ToJson(DataType type, JsonNode? previous) => type.Kind switch
    {
        TypeKind.Struct => new JsonObject
        {
            ["type"] = "struct",
            ["fields"] =
                new JsonArray([.. type.Children.Select(field => ToJson(field, (previous as JsonObject)?["fields"] as JsonArray))]),
        },
        TypeKind.Array => new JsonObject
        {
            ["type"] = "array",
            ["elementType"] = ToJson(type.Children[0].Type, (previous as JsonObject)?["elementType"]),
            ["containsNull"] = true,
        },
        TypeKind.Map => new JsonObject
        {
            ["type"] = "map",
            ["keyType"] = ToJson(type.Children[0].Type, (previous as JsonObject)?["keyType"]),
            ["valueType"] = ToJson(type.Children[1].Type, (previous as JsonObject)?["valueType"]),
            ["valueContainsNull"] = true,
        },
        _ => JsonValue.Create(NameOf(type)),
    };

    private static JsonObject ToJson(Column field, JsonArray? previousFields)
    {
        var previous = previousFields?.FirstOrDefault(other => other?["name"]?.ToString() == field.Name);
        return new JsonObject
        {
            ["name"] = field.Name,
            ["type"] = ToJson(field.Type, previous?["type"]),
            ["nullable"] = field.IsNullable,
            ["metadata"] = previous?["metadata"]?.DeepClone() ?? new JsonObject(),
        };
    }
}
