using System.Buffers;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>What a table at reader version 1 allows of a schema.</summary>
internal static class DeltaSchema
{
    private static readonly SearchValues<char> Forbidden = SearchValues.Create(" ,;{}()\n\t=");

    /// <summary>
    /// At every depth: forbidden characters become <c>_</c>, names equal but for case get <c>_2</c>, <c>_3</c>, and timestamps
    /// without a zone count as UTC. Order and vectors stay the same, so batches of the given schema can be written as they are.
    /// </summary>
    public static Schema Storable(Schema schema)
    {
        var names = schema.Select((column, i) => Clean(column.Name, i)).ToArray();

        // A column that is really called a_2 keeps that name, wherever it stands.
        var (taken, seen) =
            (names.ToHashSet(StringComparer.OrdinalIgnoreCase), new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase));
        return new Schema(schema.Select((column, i) => column with { Name = Unique(names[i]), Type = Storable(column.Type) }));

        string Unique(string name)
        {
            if (seen.TryAdd(name, 1))
                return name;
            while (!taken.Add($"{name}_{++seen[name]}"))
                continue;
            return $"{name}_{seen[name]}";
        }
    }

    /// <summary>The positions of the partition columns.</summary>
    /// <exception cref="DeltaException">The table cannot be partitioned by these columns.</exception>
    public static int[] FindPartitionColumns(LakeLocation table, Schema schema, IReadOnlyList<string> names)
    {
        var positions = names.Select(Find).ToArray();
        if (positions.Distinct().Count() < positions.Length)
            throw new DeltaException(table, "a partition column is named twice.");
        if (positions.Length > 0 && positions.Length == schema.Count)
            throw new DeltaException(table, "at least one column must not be a partition column.");
        return positions;

        int Find(string name) => IndexOf(schema, name) switch
        {
            < 0 => throw new DeltaException(
                table, $"there is no column '{name}' to partition by. The columns are {string.Join(", ", schema.Select(c => c.Name))}."),
            var i when schema[i].Type is { IsNested: true } or { Kind: TypeKind.Binary } =>
                throw new DeltaException(table, $"'{name}' is of type {schema[i].Type}, which cannot be a partition column."),
            var i => i,
        };
    }

    /// <summary>Finds a column by the table's name for it or by the source's; -1 if there is none.</summary>
    public static int IndexOf(Schema schema, string name) =>
        schema.IndexOf(name) is >= 0 and var exact ? exact : schema.IndexOf(Clean(name, -1));

    private static string Clean(string name, int position) =>
        name.Length == 0 ? $"C{position + 1}" : string.Concat(name.Select(c => Forbidden.Contains(c) ? '_' : c));

    private static DataType Storable(DataType type) => type.Kind switch
    {
        TypeKind.TimestampNtz => DataType.Timestamp,
        TypeKind.Struct => DataType.Struct(Storable(type.Children)),
        TypeKind.Array => DataType.Array(Storable(type.Children[0].Type)),
        TypeKind.Map => DataType.Map(Storable(type.Children[0].Type), Storable(type.Children[1].Type)),
        _ => type,
    };
}
