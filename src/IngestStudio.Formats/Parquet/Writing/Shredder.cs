using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>A leaf column as Parquet stores it: levels for every entry, and the values that are not null.</summary>
internal sealed record ShreddedLeaf(string[] Path, DataType Type, Entries Entries, ColumnVector Values, int ValueCount);

/// <summary>The level pairs of one node of the schema. The arrays are left out for as long as nothing is null or repeated.</summary>
/// <param name="Rows">Each entry's row in the node's vector, or -1 below a null or an empty list.</param>
internal sealed record Entries(int Count, int MaxDefinition, int MaxRepetition, int[]? Rows, ushort[]? Definitions, ushort[]? Repetitions)
{
    public int RowAt(int entry) => Rows is null ? entry : Rows[entry];

    public ushort DefinitionAt(int entry) => Definitions is null ? (ushort)MaxDefinition : Definitions[entry];
}

/// <summary>Takes nested vectors apart into definition and repetition levels, one level of nesting at a time.</summary>
internal static class Shredder
{
    public static IEnumerable<ShreddedLeaf> Leaves(Column column, ColumnVector vector, int rowCount) =>
        Leaves(column, vector, new Entries(rowCount, 0, 0, null, null, null), []);

    private static IEnumerable<ShreddedLeaf> Leaves(Column column, ColumnVector vector, Entries parent, string[] parentPath)
    {
        string[] path = [.. parentPath, column.Name];
        var entries = WithoutNulls(parent, vector, column.IsNullable, path);
        var children = column.Type.Children;
        switch (vector)
        {
            case StructVector record:
                return children.SelectMany((field, i) => Leaves(field, record.Fields[i], entries, path));
            case ListVector list:
                var items = Expand(entries, list);
                return children.SelectMany(
                    (item, i) => Leaves(item, list.Items[i], items, [.. path, SchemaElements.ItemGroupName(column.Type)]));
            case var _ when entries.Rows is null:
                return [new ShreddedLeaf(path, column.Type, entries, vector, entries.Count)];
            default:
                var present = ColumnVector.Create(vector.Type);
                VectorCopy.Gather(present, vector, Array.FindAll(entries.Rows, row => row >= 0));
                return [new ShreddedLeaf(path, column.Type, entries, present, present.Count)];
        }
    }

    private static Entries WithoutNulls(Entries parent, ColumnVector vector, bool isNullable, string[] path)
    {
        var level = parent.MaxDefinition + (isNullable ? 1 : 0);
        if (vector.NullCount == 0 && parent.Rows is null)
            return parent with { MaxDefinition = level };
        var (rows, definitions) = (new int[parent.Count], new ushort[parent.Count]);
        for (var i = 0; i < rows.Length; i++)
        {
            var row = parent.RowAt(i);
            var isPresent = row >= 0 && !vector.IsNull(row);
            if (row >= 0 && !isPresent && !isNullable)
                throw new WriteException($"Column '{string.Join('.', path)}' is NOT NULL, but a row has no value for it.");
            (rows[i], definitions[i]) = isPresent ? (row, (ushort)level) : (-1, parent.DefinitionAt(i));
        }

        return parent with { MaxDefinition = level, Rows = rows, Definitions = definitions };
    }

    private static Entries Expand(Entries lists, ListVector vector)
    {
        var count = Enumerable.Range(0, lists.Count).Sum(i => Math.Max(1, LengthAt(i)));
        var (rows, definitions, repetitions) = (new int[count], new ushort[count], new ushort[count]);
        for (int i = 0, next = 0; i < lists.Count; i++)
        {
            var length = LengthAt(i);
            for (var item = 0; item < Math.Max(1, length); item++, next++)
            {
                rows[next] = length == 0 ? -1 : vector.StartOf(lists.RowAt(i)) + item;
                definitions[next] = length == 0 ? lists.DefinitionAt(i) : (ushort)(lists.MaxDefinition + 1);
                repetitions[next] = item == 0 ? lists.Repetitions?[i] ?? 0 : (ushort)(lists.MaxRepetition + 1);
            }
        }

        return new Entries(count, lists.MaxDefinition + 1, lists.MaxRepetition + 1, rows, definitions, repetitions);

        int LengthAt(int entry) => lists.RowAt(entry) is >= 0 and var row ? vector.EndOf(row) - vector.StartOf(row) : 0;
    }
}
