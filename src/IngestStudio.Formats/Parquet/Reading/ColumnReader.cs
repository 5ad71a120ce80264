using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Reads one top-level column as the type that is wanted of it.</summary>
internal sealed class ColumnReader
{
    private readonly List<LeafAssembler> _leaves = [];
    private readonly Func<FileField, DataType, string, LeafReader> _openLeaf;
    private readonly Assembler _root;

    /// <param name="field">Null if the file has no such column.</param>
    /// <exception cref="NotSupportedException">The file holds another type.</exception>
    public ColumnReader(FileField? field, Column wanted, Func<FileField, DataType, string, LeafReader> openLeaf)
    {
        (_openLeaf, Name) = (openLeaf, wanted.Name);
        _root = Build(field, wanted.Type, wanted.Name);
    }

    public string Name { get; }

    public IEnumerable<LeafReader> Leaves => _leaves.Select(leaf => leaf.Leaf);

    /// <summary>The field of <paramref name="parent"/> for each wanted column, by name unless the two are the same throughout.</summary>
    public static IEnumerable<FileField?> Match(FileField parent, Schema wanted) => wanted.Equals(parent.Type.Children)
        ? parent.Children
        : wanted.Select(column => parent.Children.ElementAtOrDefault(parent.Type.Children.IndexOf(column.Name)));

    public void Read(ColumnVector target, int rows)
    {
        if (_root is LeafAssembler flat)
        {
            flat.ReadInto(target, rows);
            return;
        }

        foreach (var leaf in _leaves)
            leaf.Load(rows);
        _root.Append(target, rows);
    }

    private Assembler Build(FileField? field, DataType type, string path)
    {
        if (field is null)
            return new MissingAssembler();
        if (field.Leaf?.Stored.Fits(type) == false && TypeUnion.Widens(field.Type, type))
            return new WideningAssembler(Build(field, field.Type, path), field.Type);
        if (!(field.Leaf?.Stored.Fits(type) ?? field.Type.Kind == type.Kind))
            throw new NotSupportedException($"Column '{path}' holds {field.Type} where {type} is expected.");
        var first = _leaves.Count;
        if (field.Leaf is not null)
        {
            _leaves.Add(new LeafAssembler(field.Levels, _openLeaf(field, type, path), type));
            return _leaves[first];
        }

        var fields = type.Kind == TypeKind.Struct ? Match(field, type.Children) : field.Children;
        Assembler[] children = [.. fields.Zip(type.Children, (child, column) => Build(child, column.Type, $"{path}.{column.Name}"))];

        // With none of its fields wanted, a struct still needs a leaf to tell where it is null.
        if (_leaves.Count == first)
            Build(field.Children[0], field.Children[0].Type, path);
        return type.Kind == TypeKind.Struct
            ? new StructAssembler(field.Levels, _leaves[first].Leaf, children)
            : new ListAssembler(field.Levels, _leaves[first].Leaf, children);
    }
}
