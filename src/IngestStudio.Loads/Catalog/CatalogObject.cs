using IngestStudio.Delta;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Loads.Catalog;

/// <summary>A table, view or external table as it was when it was looked up.</summary>
/// <param name="Address">What loads, previews and <see cref="CatalogResolver"/> know a table by.</param>
/// <param name="Table">Null unless it is a table.</param>
internal sealed record CatalogObject(TableName Name, string Address, ObjectDefinition Definition, Snapshot? Table)
{
    public ObjectKind Kind => Definition.Kind;

    public IReadOnlyList<CatalogColumn> Columns => Table is null
        ? Definition.Columns
        : [.. Table.Schema.Select(column => Declared(column) ?? new CatalogColumn(column.Name, $"{column.Type}", column.IsNullable))];

    /// <summary>What T-SQL declared of a stored column, if anything.</summary>
    public CatalogColumn? Declared(Column stored) =>
        DeltaSchema.Storable(new Schema(Definition.Columns.Select(column => new Column(column.Name, DataType.Text))))
            .IndexOf(stored.Name) is >= 0 and var position ? Definition.Columns[position] : null;
}

internal sealed record CatalogEntry(TableName Name, ObjectKind Kind, string Address);
