namespace IngestStudio.Formats.Columns;

public enum TypeKind
{
    Boolean,
    Byte,
    Short,
    Integer,
    Long,
    Float,
    Double,
    Decimal,
    Date,
    Timestamp,
    TimestampNtz,
    Text,
    Binary,
    Struct,
    Array,
    Map,
}

/// <summary>The type of a column. The kinds are Delta's, so a table's schema needs no translation.</summary>
public sealed record DataType
{
    public const int MaxPrecision = 38;

    /// <summary>Decimals up to this precision are held in 64 bits.</summary>
    internal const int MaxLongPrecision = 18;

    private DataType(TypeKind kind) => Kind = kind;

    public static DataType Boolean { get; } = new(TypeKind.Boolean);
    public static DataType Byte { get; } = new(TypeKind.Byte);
    public static DataType Short { get; } = new(TypeKind.Short);
    public static DataType Integer { get; } = new(TypeKind.Integer);
    public static DataType Long { get; } = new(TypeKind.Long);
    public static DataType Float { get; } = new(TypeKind.Float);
    public static DataType Double { get; } = new(TypeKind.Double);
    public static DataType Date { get; } = new(TypeKind.Date);
    public static DataType Timestamp { get; } = new(TypeKind.Timestamp);
    public static DataType TimestampNtz { get; } = new(TypeKind.TimestampNtz);
    public static DataType Text { get; } = new(TypeKind.Text);
    public static DataType Binary { get; } = new(TypeKind.Binary);

    public TypeKind Kind { get; }

    public int Precision { get; private init; }

    public int Scale { get; private init; }

    /// <summary>A struct's fields, an array's <c>element</c>, or a map's <c>key</c> and <c>value</c>.</summary>
    public Schema Children { get; private init; } = Schema.Empty;

    public bool IsInteger => Kind is >= TypeKind.Byte and <= TypeKind.Long;

    public bool IsNumeric => Kind is >= TypeKind.Byte and <= TypeKind.Decimal;

    public bool IsTemporal => Kind is >= TypeKind.Date and <= TypeKind.TimestampNtz;

    public bool IsNested => Kind >= TypeKind.Struct;

    public static DataType Decimal(int precision, int scale) => precision is >= 1 and <= MaxPrecision && scale >= 0 && scale <= precision
        ? new(TypeKind.Decimal) { Precision = precision, Scale = scale }
        : throw new ArgumentOutOfRangeException(nameof(precision), $"decimal({precision},{scale}) is not a valid type.");

    public static DataType Struct(Schema fields) => new(TypeKind.Struct) { Children = fields };

    public static DataType Array(DataType element) => new(TypeKind.Array) { Children = new([new("element", element)]) };

    public static DataType Map(DataType key, DataType value) =>
        new(TypeKind.Map) { Children = new([new("key", key, IsNullable: false), new("value", value)]) };

    public override string ToString() => Kind switch
    {
        TypeKind.Decimal => $"decimal({Precision},{Scale})",
        TypeKind.TimestampNtz => "timestamp_ntz",
        TypeKind.Struct => $"struct<{Children}>",
        TypeKind.Array => $"array<{Children[0].Type}>",
        TypeKind.Map => $"map<{Children[0].Type}, {Children[1].Type}>",
        _ => Kind.ToString().ToLowerInvariant(),
    };
}
