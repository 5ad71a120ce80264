using System.Data.Common;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Reading;

/// <summary>A column of a result, and the type that it is read as.</summary>
internal sealed record SourceColumn(string Name, DataType Type)
{
    /// <summary>Where an open scale starts. The spare places let later loads into the same table bring finer values.</summary>
    public static DataType AnyNumber { get; } = DataType.Decimal(DataType.MaxPrecision, 6);

    /// <summary>Gets a value that is not null, as something that <see cref="ValueAppender"/> takes.</summary>
    public Func<DbDataReader, int, object> Fetch { get; init; } = (row, i) => row.GetValue(i);

    /// <summary>A number whose declared type is no decimal of ours, so its values decide the scale.</summary>
    public bool HasOpenScale { get; init; }

    /// <summary>A value that does not fit a declared type costs its row; otherwise the type widens.</summary>
    public bool IsDeclared { get; init; }

    public bool IsNullable { get; init; } = true;

    /// <summary>The type of the values, or of an array's items.</summary>
    public DataType ItemType => Type.Kind == TypeKind.Array ? Type.Children[0].Type : Type;

    public static DataType? DecimalOf(int precision, int scale) =>
        precision is >= 1 and <= DataType.MaxPrecision && scale >= 0 && scale <= precision ? DataType.Decimal(precision, scale) : null;

    public SourceColumn WithItems(DataType type) => this with { Type = Type.Kind == TypeKind.Array ? DataType.Array(type) : type };
}
