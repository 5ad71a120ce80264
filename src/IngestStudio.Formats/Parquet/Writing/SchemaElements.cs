using IngestStudio.Formats.Columns;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Our types in Parquet's terms, annotated both the old and the new way so that every reader knows them.</summary>
internal static class SchemaElements
{
    public const int WideDecimalBytes = 16;

    private const int MaxInt32Precision = 9;

    public static List<SchemaElement> Of(Schema schema) => schema.Count > 0
        ? [new() { Name = "schema", NumChildren = schema.Count }, .. schema.SelectMany(Flatten)]
        : throw new WriteException("There are no columns to write.");

    /// <summary>The name of the repeated group between an array or map and its items.</summary>
    public static string ItemGroupName(DataType type) => type.Kind == TypeKind.Map ? "key_value" : "list";

    public static PhysicalType PhysicalTypeOf(DataType type) => type.Kind switch
    {
        TypeKind.Boolean => PhysicalType.BOOLEAN,
        TypeKind.Byte or TypeKind.Short or TypeKind.Integer or TypeKind.Date => PhysicalType.INT32,
        TypeKind.Decimal when type.Precision <= MaxInt32Precision => PhysicalType.INT32,
        TypeKind.Decimal when type.Precision > DataType.MaxLongPrecision => PhysicalType.FIXED_LEN_BYTE_ARRAY,
        TypeKind.Float => PhysicalType.FLOAT,
        TypeKind.Double => PhysicalType.DOUBLE,
        TypeKind.Text or TypeKind.Binary => PhysicalType.BYTE_ARRAY,
        _ => PhysicalType.INT64,
    };

    private static IEnumerable<SchemaElement> Flatten(Column column)
    {
        var type = column.Type;
        var element = new SchemaElement
        {
            Name = column.Name,
            RepetitionType = column.IsNullable ? FieldRepetitionType.OPTIONAL : FieldRepetitionType.REQUIRED,
        };
        (element.ConvertedType, element.LogicalType) = Annotations(type);
        if (type.Kind == TypeKind.Decimal)
            (element.Precision, element.Scale) = (type.Precision, type.Scale);
        if (!type.IsNested)
        {
            element.Type = PhysicalTypeOf(type);
            element.TypeLength = element.Type == PhysicalType.FIXED_LEN_BYTE_ARRAY ? WideDecimalBytes : null;
            return [element];
        }

        if (type.Children.Count == 0)
            throw new WriteException($"Column '{column.Name}' is a struct without fields, which Parquet cannot store.");
        element.NumChildren = type.Kind == TypeKind.Struct ? type.Children.Count : 1;
        SchemaElement[] items = type.Kind == TypeKind.Struct
            ? []
            : [new() { Name = ItemGroupName(type), RepetitionType = FieldRepetitionType.REPEATED, NumChildren = type.Children.Count }];
        return [element, .. items, .. type.Children.SelectMany(Flatten)];
    }

    private static (ConvertedType?, LogicalType?) Annotations(DataType type) => type.Kind switch
    {
        TypeKind.Byte => (ConvertedType.INT_8, new() { INTEGER = new() { BitWidth = 8, IsSigned = true } }),
        TypeKind.Short => (ConvertedType.INT_16, new() { INTEGER = new() { BitWidth = 16, IsSigned = true } }),
        TypeKind.Decimal => (ConvertedType.DECIMAL, new() { DECIMAL = new() { Precision = type.Precision, Scale = type.Scale } }),
        TypeKind.Date => (ConvertedType.DATE, new() { DATE = new() }),
        TypeKind.Timestamp => (ConvertedType.TIMESTAMP_MICROS, Microseconds(isUtc: true)),
        TypeKind.TimestampNtz => (null, Microseconds(isUtc: false)),
        TypeKind.Text => (ConvertedType.UTF8, new() { STRING = new() }),
        TypeKind.Array => (ConvertedType.LIST, new() { LIST = new() }),
        TypeKind.Map => (ConvertedType.MAP, new() { MAP = new() }),
        _ => (null, null),
    };

    private static LogicalType Microseconds(bool isUtc) =>
        new() { TIMESTAMP = new() { IsAdjustedToUTC = isUtc, Unit = new() { MICROS = new() } } };
}
