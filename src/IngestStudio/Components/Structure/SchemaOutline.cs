using IngestStudio.Components.Grid;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Components.Structure;

internal static class SchemaOutline
{
    /// <summary>A nested type without its members: <c>array of struct</c>.</summary>
    public static string Brief(this DataType type) => type.Kind switch
    {
        TypeKind.Struct => "struct",
        TypeKind.Map => "map",
        TypeKind.Array => $"array of {type.Children[0].Type.Brief()}",
        _ => type.ToString(),
    };

    /// <summary>The columns whose name, or that of a field within them, holds <paramref name="search"/>.</summary>
    public static IEnumerable<OutlineItem> Of(Schema schema, string search = "") => schema
        .Where(column => Mentions(column, search))
        .Select(column => new OutlineItem(
            column.Name, column.Type.Brief(),
            Members(column.Type) is { Count: > 0 } members ? Of(members, IsNamed(column, search) ? "" : search) : null)
        {
            IsMuted = true,
            Badge = column.IsNullable ? null : "not null",
        });

    public static IEnumerable<OutlineItem> Of(IEnumerable<ParquetField> fields) => fields.Select(field =>
        new OutlineItem(field.Name, field.Type.Brief(), field.Children.Count > 0 ? Of(field.Children) : null)
        {
            IsMuted = true,
            Badge = field.FieldId is { } id ? $"{field.PhysicalType} id {id}".Trim() : field.PhysicalType,
        });

    private static Schema Members(DataType type) => type.Kind == TypeKind.Array ? Members(type.Children[0].Type) : type.Children;

    private static bool IsNamed(Column column, string search) => column.Name.Contains(search, StringComparison.OrdinalIgnoreCase);

    private static bool Mentions(Column column, string search) =>
        IsNamed(column, search) || Members(column.Type).Any(member => Mentions(member, search));
}
