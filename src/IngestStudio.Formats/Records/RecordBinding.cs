using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>The type that one place in the records is read as.</summary>
internal abstract record RecordBinding(DataType Type, bool IsNullable)
{
    /// <summary>For a struct or a list: whether a value of another shape is rejected, rather than outgrowing the type.</summary>
    public bool IsDeclared { get; init; }

    /// <param name="Only">The kind of node that an inferred type stands for; null takes any scalar.</param>
    public sealed record Scalar(ColumnReading Reading, NodeKind? Only) : RecordBinding(Reading.Type, Reading.IsNullable);

    /// <summary>A field whose shape varies.</summary>
    public sealed record JsonText(bool IsNullable) : RecordBinding(DataType.Text, IsNullable);

    public sealed record Struct(FieldIndex Index, IReadOnlyList<RecordBinding> Fields, bool IsNullable) : RecordBinding(
        DataType.Struct(new Schema(Fields.Select((binding, i) => new Column(Index.Names[i], binding.Type, binding.IsNullable)))),
        IsNullable);

    public sealed record List(RecordBinding Item, bool IsNullable) : RecordBinding(DataType.Array(Item.Type), IsNullable);
}
