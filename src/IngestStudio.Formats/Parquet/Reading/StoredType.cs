using IngestStudio.Formats.Columns;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>What stored values stand for, where that is more than their physical type says.</summary>
internal enum Meaning
{
    AsStored,
    Unsigned,
    Decimal,
    Timestamp,
    TimeOfDay,
    Uuid,
    HalfFloat,
}

/// <summary>How a leaf is stored, and the type of ours that holds it.</summary>
/// <param name="Width">Bytes per value; 0 where each value has a length of its own.</param>
internal sealed record StoredType(PhysicalType Physical, int Width, DataType Type, Meaning Meaning = Meaning.AsStored)
{
    private const int MaxScale = 1000;

    /// <summary>For decimals the digits after the point, and for times those of a second.</summary>
    public int Scale { get; private init; }

    public static StoredType Of(SchemaElement element)
    {
        var plain = Unannotated(element);
        var (logical, converted) = (element.LogicalType ?? new(), element.ConvertedType);
        var (isInteger, isBytes) = (plain.Type.IsInteger, plain.Type == DataType.Binary);
        if ((isInteger || isBytes) && (logical.DECIMAL is not null || converted == ConvertedType.DECIMAL))
            return plain.AsDecimal(logical.DECIMAL?.Precision ?? element.Precision ?? 0, logical.DECIMAL?.Scale ?? element.Scale ?? 0);
        if (isInteger)
            return plain.AsInteger(logical, converted);
        return plain switch
        {
            _ when !isBytes => plain,
            { Width: 16 } when logical.UUID is not null => plain with { Type = DataType.Text, Meaning = Meaning.Uuid },
            { Width: 2 } when logical.FLOAT16 is not null => plain with { Type = DataType.Float, Meaning = Meaning.HalfFloat },
            _ when logical is { STRING: not null } or { ENUM: not null } or { JSON: not null } => plain with { Type = DataType.Text },
            _ when converted is ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON => plain with { Type = DataType.Text },
            _ => plain,
        };
    }

    /// <summary>Whether the values can be read as this type as they are. Tables declare types that old writers did not mark.</summary>
    public bool Fits(DataType wanted) => wanted == Type || (Type.Kind, wanted.Kind) switch
    {
        _ when Type.IsInteger && wanted.IsInteger => Type.Kind != TypeKind.Long,
        (TypeKind.Decimal, TypeKind.Decimal) => Type.Scale == wanted.Scale && Type.Precision <= wanted.Precision,
        (TypeKind.Float, TypeKind.Double) => true,
        (TypeKind.Text or TypeKind.Binary, TypeKind.Text or TypeKind.Binary) => true,
        (TypeKind.Timestamp or TypeKind.TimestampNtz, TypeKind.Timestamp or TypeKind.TimestampNtz) => true,
        _ => false,
    };

    private static StoredType Unannotated(SchemaElement element) => element.Type switch
    {
        PhysicalType.BOOLEAN => new(PhysicalType.BOOLEAN, 1, DataType.Boolean),
        PhysicalType.INT32 => new(PhysicalType.INT32, 4, DataType.Integer),
        PhysicalType.INT64 => new(PhysicalType.INT64, 8, DataType.Long),
        PhysicalType.INT96 => new(PhysicalType.INT96, 12, DataType.Timestamp),
        PhysicalType.FLOAT => new(PhysicalType.FLOAT, 4, DataType.Float),
        PhysicalType.DOUBLE => new(PhysicalType.DOUBLE, 8, DataType.Double),
        PhysicalType.BYTE_ARRAY => new(PhysicalType.BYTE_ARRAY, 0, DataType.Binary),
        PhysicalType.FIXED_LEN_BYTE_ARRAY when element.TypeLength is int width and > 0 => new(element.Type.Value, width, DataType.Binary),
        _ => throw new InvalidDataException($"Column '{element.Name}' has no valid type."),
    };

    private static int? DigitsOf(TimeUnit? unit) => unit switch
    {
        { MILLIS: not null } => 3,
        { MICROS: not null } => 6,
        { NANOS: not null } => 9,
        _ => null,
    };

    private StoredType AsDecimal(int precision, int scale)
    {
        Damage.Require(precision > 0 && scale is >= 0 and <= MaxScale, "A decimal column has an impossible precision or scale.");
        precision = Math.Max(precision, scale);
        var type = precision > DataType.MaxPrecision ? DataType.Text : DataType.Decimal(precision, scale);
        return this with { Type = type, Meaning = Meaning.Decimal, Scale = scale };
    }

    private StoredType AsInteger(LogicalType logical, ConvertedType? converted)
    {
        if ((DigitsOf(logical.TIMESTAMP?.Unit) ?? Digits(ConvertedType.TIMESTAMP_MILLIS, ConvertedType.TIMESTAMP_MICROS)) is { } stamp)
        {
            var type = logical.TIMESTAMP is { IsAdjustedToUTC: false } ? DataType.TimestampNtz : DataType.Timestamp;
            return this with { Type = type, Meaning = Meaning.Timestamp, Scale = stamp };
        }

        if ((DigitsOf(logical.TIME?.Unit) ?? Digits(ConvertedType.TIME_MILLIS, ConvertedType.TIME_MICROS)) is { } time)
            return this with { Type = DataType.Text, Meaning = Meaning.TimeOfDay, Scale = time };
        if (Width == 4 && (logical.DATE is not null || converted == ConvertedType.DATE))
            return this with { Type = DataType.Date };
        return (logical.INTEGER, converted) switch
        {
            ({ BitWidth: 8, IsSigned: true }, _) or (null, ConvertedType.INT_8) => this with { Type = DataType.Byte },
            ({ BitWidth: 16, IsSigned: true }, _) or (null, ConvertedType.INT_16) => this with { Type = DataType.Short },
            ({ BitWidth: 8 }, _) or (null, ConvertedType.UINT_8) => this with { Type = DataType.Short },
            ({ BitWidth: 16 }, _) or (null, ConvertedType.UINT_16) => this with { Type = DataType.Integer },
            ({ IsSigned: false }, _) or (null, ConvertedType.UINT_32 or ConvertedType.UINT_64) =>
                this with { Type = Width == 4 ? DataType.Long : DataType.Decimal(20, 0), Meaning = Meaning.Unsigned },
            _ => this,
        };

        int? Digits(ConvertedType millis, ConvertedType micros) => converted == millis ? 3 : converted == micros ? 6 : null;
    }
}
