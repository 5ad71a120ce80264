using IngestStudio.Formats.Columns;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Where a field stands among the levels of the leaves below it.</summary>
/// <param name="Defined">From this definition level on, the field is not null.</param>
/// <param name="Listed">Below this definition level, the list around the field is null or empty, so it has no row at all.</param>
/// <param name="Repetition">Entries that repeat at a deeper level belong to the same row of the field.</param>
internal readonly record struct Levels(int Defined, int Listed, int Repetition)
{
    public Levels OfItems => new(Defined + 1, Defined + 1, Repetition + 1);
}

/// <summary>A field of the file in our terms: the wrapper groups of lists and maps are gone.</summary>
internal sealed record FileField(string Name, DataType Type, Levels Levels, IReadOnlyList<FileField> Children)
{
    /// <summary>For a leaf: its place among a row group's chunks, and how its values are stored.</summary>
    public (int Index, StoredType Stored)? Leaf { get; init; }

    /// <summary>The number by which table formats know the field, whatever its name.</summary>
    public int? Id { get; init; }
}

/// <summary>Builds the field tree from the footer's flat list, by the format's rules for lists and maps old and new.</summary>
internal sealed class FieldTree(List<SchemaElement> elements)
{
    private const int MaxDepth = 100;

    private int _next;
    private int _leaves;

    public static FileField Build(List<SchemaElement> elements)
    {
        Damage.Require(elements.Count > 0, "It has no schema.");
        var tree = new FieldTree(elements);
        var root = tree.Parse(0);
        Damage.Require(tree._next == elements.Count, "Its schema lists columns that belong to no group.");
        return Struct(root, default);
    }

    private static FileField Struct(Node node, Levels levels)
    {
        FileField[] fields = [.. node.Children.Select(child => Field(child, levels))];
        return new FileField(node.Name, DataType.Struct(new(fields.Select(field => new Column(field.Name, field.Type)))), levels, fields);
    }

    private static FileField Field(Node node, Levels parent) => node.Element.RepetitionType switch
    {
        FieldRepetitionType.REPEATED => Array(node, parent, Value(node, parent.OfItems)),
        FieldRepetitionType.OPTIONAL => Value(node, parent with { Defined = parent.Defined + 1 }),
        _ => Value(node, parent),
    } with
    { Id = node.Element.FieldId };

    private static FileField Array(Node node, Levels levels, FileField item) => new(node.Name, DataType.Array(item.Type), levels, [item]);

    private static FileField Value(Node node, Levels levels)
    {
        if (node.Leaf >= 0 && StoredType.Of(node.Element) is var stored)
            return new FileField(node.Name, stored.Type, levels, []) { Leaf = (node.Leaf, stored) };
        if (node.Children is not [{ IsRepeated: true } items])
            return Struct(node, levels);
        var isMap = node.Element is { LogicalType.MAP: not null } or { ConvertedType: ConvertedType.MAP or ConvertedType.MAP_KEY_VALUE };
        if (isMap && items.Children.Count == 2)
        {
            var (key, value) = (Field(items.Children[0], levels.OfItems), Field(items.Children[1], levels.OfItems));
            return new FileField(node.Name, DataType.Map(key.Type, value.Type), levels, [key, value]);
        }

        if (!isMap && node.Element is not ({ LogicalType.LIST: not null } or { ConvertedType: ConvertedType.LIST }))
            return Struct(node, levels);
        var isWrapper = items.Children is [{ IsRepeated: false }] && items.Name != "array" && items.Name != node.Name + "_tuple";
        return Array(node, levels, isWrapper ? Field(items.Children[0], levels.OfItems) : Value(items, levels.OfItems));
    }

    private Node Parse(int depth)
    {
        Damage.Require(_next < elements.Count && depth <= MaxDepth, "Its schema is incomplete or nested too deeply.");
        var element = elements[_next++];
        if (depth > 0 && element is { Type: not null, NumChildren: null or 0 })
            return new Node(element, [], _leaves++);
        var children = new List<Node>();
        for (var i = 0; i < element.NumChildren; i++)
            children.Add(Parse(depth + 1));

        // A group without fields stores nothing.
        children.RemoveAll(child => child is { Leaf: < 0, Children: [] });
        return new Node(element, children, -1);
    }

    private sealed record Node(SchemaElement Element, List<Node> Children, int Leaf)
    {
        public string Name => Element.Name;

        public bool IsRepeated => Element.RepetitionType == FieldRepetitionType.REPEATED;
    }
}
