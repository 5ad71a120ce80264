namespace IngestStudio.Formats.Columns;

internal enum TypeKind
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
    internal const int MaxPrecision = 38;

    /// <summary>Decimals up to this precision are held in 64 bits.</summary>
    internal const int MaxLongPrecision = 18;

    private DataType(TypeKind kind) => Kind = kind;

    internal static DataType Boolean { get; } = new(TypeKind.Boolean);
    internal static DataType Byte { get; } = new(TypeKind.Byte);
    internal static DataType Short { get; } = new(TypeKind.Short);
    internal static DataType Integer { get; } = new(TypeKind.Integer);
    internal static DataType Long { get; } = new(TypeKind.Long);
    internal static DataType Float { get; } = new(TypeKind.Float);
    internal static DataType Double { get; } = new(TypeKind.Double);
    internal static DataType Date { get; } = new(TypeKind.Date);
    internal static DataType Timestamp { get; } = new(TypeKind.Timestamp);
    internal static DataType TimestampNtz { get; } = new(TypeKind.TimestampNtz);
    internal static DataType Text { get; } = new(TypeKind.Text);
    internal static DataType Binary { get; } = new(TypeKind.Binary);

    internal TypeKind Kind { get; }

    internal int Precision { get; private init; }

    internal int Scale { get; private init; }

    /// <summary>A struct's fields, an array's <c>element</c>, or a map's <c>key</c> and <c>value</c>.</summary>
    internal Schema Children { get; private init; } = Schema.Empty;

    internal bool IsInteger => Kind is >= TypeKind.Byte and <= TypeKind.Long;

    internal bool IsNumeric => Kind is >= TypeKind.Byte and <= TypeKind.Decimal;

    internal bool IsTemporal => Kind is >= TypeKind.Date and <= TypeKind.TimestampNtz;

    internal bool IsNested => Kind >= TypeKind.Struct;

    internal static DataType Decimal(int precision, int scale) => precision is >= 1 and <= MaxPrecision && scale >= 0 && scale <= precision
        ? new(TypeKind.Decimal) { Precision = precision, Scale = scale }
        : throw new ArgumentOutOfRangeException(nameof(precision), $"decimal({precision},{scale}) is not a valid type.");

    internal static DataType Struct(Schema fields) => new(TypeKind.Struct) { Children = fields };

    internal static DataType Array(DataType element) => new(TypeKind.Array) { Children = new([new("element", element)]) };

    internal static DataType Map(DataType key, DataType value) =>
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
