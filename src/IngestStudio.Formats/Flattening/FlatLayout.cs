using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Flattening;

/// <summary>One column of the flat table, or one list that is exploded.</summary>
/// <param name="Route">The way down to its vector: a column's index, then indexes of struct fields and list items.</param>
/// <param name="Parent">The index of the exploded list that it lies within, or -1.</param>
internal sealed record FlatPart(int[] Route, int Parent, string Path, DataType Type)
{
    public ColumnVector VectorIn(ColumnBatch batch) =>
        Route.Skip(1).Aggregate(batch.Vectors[Route[0]], (vector, child) => vector is StructVector record
            ? record.Fields[child]
            : ((ListVector)vector).Items[child]);
}

/// <summary>Which lists are exploded, outer ones first, and which columns that gives.</summary>
internal sealed class FlatLayout
{
    private readonly List<FlatPart> _columns = [];
    private readonly List<FlatPart> _lists = [];
    private readonly string[] _chosen;

    /// <param name="explode">Paths of lists with commas between them. Empty: the first array, and the first within it, and so on.</param>
    public FlatLayout(Dataset source, string explode)
    {
        _chosen = explode.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (var (i, column) in source.Schema.Index())
            Add(new FlatPart([i], -1, column.Name, column.Type));
        var names = HeaderNames.ForSchema(
            [.. _columns.Select(column => column.Route.Length > 1 ? column.Path.Replace('.', '_') : column.Path)], _columns.Count);
        Schema = new Schema(names.Zip(_columns, (name, column) => new Column(name, column.Type)));
        if (_chosen.FirstOrDefault(path => path != Flatten.NoLists && !_lists.Exists(list => list.Path == path)) is { } unknown)
        {
            throw ReadException.Unreadable(source.Name, $"It has no array {CellText.Quote(unknown)} to explode. Its arrays are: "
                + $"{string.Join(", ", Flatten.Lists(source.Schema))}.");
        }
    }

    public Schema Schema { get; }

    public IReadOnlyList<FlatPart> Columns => _columns;

    public IReadOnlyList<FlatPart> Lists => _lists;

    private void Add(FlatPart part)
    {
        // Arrays side by side multiply each other's rows, so by default only one of them is exploded.
        var explodes = part.Type.Kind is TypeKind.Array or TypeKind.Map && (_chosen.Length == 0
            ? part.Type.Kind == TypeKind.Array && part.Parent == _lists.Count - 1
            : _chosen.Any(path => path == part.Path || path.StartsWith(part.Path + ".", StringComparison.Ordinal)));
        if (explodes)
            _lists.Add(part);
        else if (part.Type.Kind != TypeKind.Struct)
            _columns.Add(part);
        var parent = explodes ? _lists.Count - 1 : part.Parent;
        foreach (var (i, child) in explodes || part.Type.Kind == TypeKind.Struct ? part.Type.Children.Index() : [])
        {
            Add(new FlatPart([.. part.Route, i], parent, part.Type.Kind == TypeKind.Array
                ? part.Path
                : $"{part.Path}.{child.Name}", child.Type));
        }
    }
}
