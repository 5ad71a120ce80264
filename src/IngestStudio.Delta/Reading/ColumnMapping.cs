using System.Globalization;
using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles.Reading;

namespace IngestStudio.Delta;

/// <summary>How data files know a field of a table whose columns can be renamed. The tree has the shape of the table's type.</summary>
/// <param name="Name">The physical name.</param>
/// <param name="Id">Set only where fields are matched by id.</param>
internal sealed record ColumnMapping(string Name, int? Id, IReadOnlyList<ColumnMapping> Children)
{
    /// <summary>Null unless the table has a mode and a protocol that supports it.</summary>
    public static string? ModeOf(Protocol protocol, TableMetadata metadata) =>
        (protocol.MinReaderVersion == 2 || protocol.ReaderFeatures?.Contains("columnMapping") == true)
        && metadata.Setting("delta.columnMapping.mode")?.ToLowerInvariant() is not "none" and var mode ? mode : null;

    public static ColumnMapping? Of(Protocol protocol, TableMetadata metadata) =>
        ModeOf(protocol, metadata) is { } mode ? new("", null, ChildrenOf(JsonNode.Parse(metadata.SchemaString), mode == "id")) : null;

    /// <summary>Gives a file's fields the names that they have in <paramref name="type"/>, and hides those that were dropped.</summary>
    public FileField Rename(FileField field, DataType type)
    {
        if (field.Leaf is not null || field.Type.Kind != type.Kind || Children.Count == 0)
            return field;
        if (type.Kind != TypeKind.Struct)
            return field with { Children = [.. field.Children.Select((item, i) => Children[i].Rename(item, type.Children[i].Type))] };

        FileField[] fields = [.. field.Children.Select(child => PositionOf(child) is >= 0 and var i
            ? Children[i].Rename(child, type.Children[i].Type) with { Name = type.Children[i].Name }
            : child with { Name = "\0" })];
        return field with { Children = fields, Type = DataType.Struct(new(fields.Select(child => new Column(child.Name, child.Type)))) };
    }

    private static ColumnMapping[] ChildrenOf(JsonNode? type, bool byId) => (type as JsonObject)?["type"]?.ToString() switch
    {
        "struct" => [.. type!["fields"]!.AsArray().Select(field => OfField(field!, byId))],
        "array" => [new("", null, ChildrenOf(type!["elementType"], byId))],
        "map" => [new("", null, ChildrenOf(type!["keyType"], byId)), new("", null, ChildrenOf(type["valueType"], byId))],
        _ => [],
    };

    private static ColumnMapping OfField(JsonNode field, bool byId)
    {
        var metadata = field["metadata"] as JsonObject;
        return new ColumnMapping(
            $"{metadata?["delta.columnMapping.physicalName"] ?? field["name"]}",
            byId && int.TryParse($"{metadata?["delta.columnMapping.id"]}", CultureInfo.InvariantCulture, out var id) ? id : null,
            ChildrenOf(field["type"], byId));
    }

    private int PositionOf(FileField stored)
    {
        for (var i = 0; i < Children.Count; i++)
        {
            var (name, id, _) = Children[i];
            if (id is not null && stored.Id is not null ? id == stored.Id : name.Equals(stored.Name, StringComparison.OrdinalIgnoreCase))
                return i;
        }

        return -1;
    }
}
