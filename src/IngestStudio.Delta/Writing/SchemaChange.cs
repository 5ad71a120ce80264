using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Refuses a schema under which the table's files could not be read.</summary>
internal static class SchemaChange
{
    public static void Check(LakeLocation table, Snapshot? basis, CommitMode mode, Schema schema, IReadOnlyList<string> partitionColumns)
    {
        if (schema.Count == 0)
            throw new DeltaException(table, "a table needs at least one column.");
        var storable = DeltaSchema.Storable(schema);
        if (schema.Where((column, i) => column != storable[i]).FirstOrDefault(column => basis?.Schema.Contains(column) != true) is { } odd)
            throw new DeltaException(table, $"the column {odd} has a name or a type that the table cannot store.");
        if (basis is null || mode == CommitMode.Overwrite)
            return;
        if (mode == CommitMode.Create)
            throw new DeltaException(table, "the table already exists.");
        if (!basis.PartitionColumns.SequenceEqual(partitionColumns, StringComparer.OrdinalIgnoreCase))
        {
            throw new DeltaException(
                table, $"the table is partitioned by [{string.Join(", ", basis.PartitionColumns)}]; only an overwrite can change that.");
        }

        if (Breaks(basis.Schema, schema, "").FirstOrDefault() is { } reason)
            throw new DeltaException(table, $"{reason}, which only an overwrite can do.");
    }

    private static IEnumerable<string> Breaks(Schema before, Schema after, string prefix) => before
        .SelectMany(old => after.FirstOrDefault(column => column.Name == old.Name) switch
        {
            null => [$"column {prefix}{old.Name} would be dropped"],
            { IsNullable: false } when old.IsNullable => [$"column {prefix}{old.Name} would become NOT NULL"],
            { Type: var type } when type.IsNested && type.Kind == old.Type.Kind =>
                Breaks(old.Type.Children, type.Children, $"{prefix}{old.Name}."),
            { Type: var type } when type != old.Type => [$"column {prefix}{old.Name} would change from {old.Type} to {type}"],
            _ => [],
        })
        .Concat(after.Where(added => !added.IsNullable && before.IndexOf(added.Name) < 0)
            .Select(added => $"column {prefix}{added.Name} would be added as NOT NULL"));
}
