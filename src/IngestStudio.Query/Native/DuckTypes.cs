using DuckDB.NET.Native;
using IngestStudio.Formats.Columns;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Native;

/// <summary>Our types as DuckDB's, and back.</summary>
internal static class DuckTypes
{
    private static readonly SimpleType[] Simple =
    [
        new(DataType.Boolean, DuckDBType.Boolean, "BOOLEAN"),
        new(DataType.Byte, DuckDBType.TinyInt, "TINYINT"),
        new(DataType.Short, DuckDBType.SmallInt, "SMALLINT"),
        new(DataType.Integer, DuckDBType.Integer, "INTEGER"),
        new(DataType.Long, DuckDBType.BigInt, "BIGINT"),
        new(DataType.Float, DuckDBType.Float, "FLOAT"),
        new(DataType.Double, DuckDBType.Double, "DOUBLE"),
        new(DataType.Date, DuckDBType.Date, "DATE"),
        new(DataType.Timestamp, DuckDBType.TimestampTz, "TIMESTAMPTZ"),
        new(DataType.TimestampNtz, DuckDBType.Timestamp, "TIMESTAMP"),
        new(DataType.Text, DuckDBType.Varchar, "VARCHAR"),
        new(DataType.Binary, DuckDBType.Blob, "BLOB"),
    ];

    /// <summary>The caller destroys the type. DuckDB has no struct without fields, so that becomes text.</summary>
    public static nint Create(DataType type)
    {
        var children = new nint[type.Children.Count];
        for (var i = 0; i < children.Length; i++)
            children[i] = Create(type.Children[i].Type);
        var created = type.Kind switch
        {
            TypeKind.Decimal => Duck.CreateDecimalType((byte)type.Precision, (byte)type.Scale),
            TypeKind.Array => Duck.CreateListType(children[0]),
            TypeKind.Map => Duck.CreateMapType(children[0], children[1]),
            TypeKind.Struct when children.Length == 0 => Create(DataType.Text),
            TypeKind.Struct => Duck.CreateStructType(children, DistinctNames(type.Children), children.Length),
            _ => Duck.CreateLogicalType(SimpleOf(type).Theirs),
        };
        for (var i = 0; i < children.Length; i++)
            Duck.DestroyLogicalType(ref children[i]);
        return created;
    }

    /// <summary>
    /// Our type that holds every value of theirs, which is destroyed. Sets <paramref name="needsCast"/> if the two differ.
    /// </summary>
    public static DataType Take(nint type, ref bool needsCast)
    {
        var id = Duck.GetTypeId(type);
        var ours = id switch
        {
            DuckDBType.Decimal => DataType.Decimal(Duck.DecimalWidth(type), Duck.DecimalScale(type)),
            DuckDBType.HugeInt => DataType.Decimal(DataType.MaxPrecision, 0),
            DuckDBType.List => DataType.Array(Take(Duck.ListTypeChildType(type), ref needsCast)),
            DuckDBType.Map =>
                DataType.Map(Take(Duck.MapTypeKeyType(type), ref needsCast), Take(Duck.MapTypeValueType(type), ref needsCast)),
            DuckDBType.Struct => TakeStruct(type, ref needsCast),
            _ => Array.Find(Simple, pair => pair.Theirs == id)?.Ours,
        };
        needsCast |= ours is null;
        ours ??= id switch
        {
            DuckDBType.Array => DataType.Array(Take(Duck.ArrayTypeChildType(type), ref needsCast)),
            DuckDBType.UnsignedTinyInt => DataType.Short,
            DuckDBType.UnsignedSmallInt => DataType.Integer,
            DuckDBType.UnsignedInteger => DataType.Long,
            DuckDBType.UnsignedBigInt => DataType.Decimal(20, 0),
            DuckDBType.TimestampS or DuckDBType.TimestampMs => DataType.TimestampNtz,
            _ => DataType.Text,
        };
        Duck.DestroyLogicalType(ref type);
        return ours;
    }

    public static string Sql(DataType type) => type.Kind switch
    {
        TypeKind.Decimal => $"DECIMAL({type.Precision},{type.Scale})",
        TypeKind.Array => $"{Sql(type.Children[0].Type)}[]",
        TypeKind.Map => $"MAP({Sql(type.Children[0].Type)}, {Sql(type.Children[1].Type)})",
        TypeKind.Struct => $"STRUCT({string.Join(", ", type.Children.Select(field => $"{SqlText.Name(field.Name)} {Sql(field.Type)}"))})",
        _ => SimpleOf(type).Sql,
    };

    /// <summary>The bytes that DuckDB keeps for a value which we hold in a <see cref="long"/>.</summary>
    public static int Width(DataType type) => type switch
    {
        { Kind: TypeKind.Boolean or TypeKind.Byte } => 1,
        { Kind: TypeKind.Short } or { Kind: TypeKind.Decimal, Precision: <= 4 } => 2,
        { Kind: TypeKind.Integer or TypeKind.Date } or { Kind: TypeKind.Decimal, Precision: <= 9 } => 4,
        _ => 8,
    };

    /// <summary>SQL ignores the case of names, so <c>id</c> and <c>ID</c> become <c>id</c> and <c>ID_1</c>.</summary>
    public static string[] DistinctNames(Schema columns)
    {
        var (taken, names) = (new HashSet<string>(StringComparer.OrdinalIgnoreCase), new string[columns.Count]);
        for (var i = 0; i < names.Length; i++)
        {
            var name = names[i] = columns[i].Name.Length > 0 ? columns[i].Name.Replace('\0', '_') : $"C{i + 1}";
            for (var suffix = 1; !taken.Add(names[i]); suffix++)
                names[i] = $"{name}_{suffix}";
        }

        return names;
    }

    private static SimpleType SimpleOf(DataType type) => Simple.First(pair => pair.Ours.Kind == type.Kind);

    private static DataType TakeStruct(nint type, ref bool needsCast)
    {
        var fields = new Column[Duck.StructTypeChildCount(type)];
        for (var i = 0; i < fields.Length; i++)
        {
            var name = Duck.TakeText(Duck.StructTypeChildName(type, i));
            fields[i] = new Column(name.Length > 0 ? name : $"C{i + 1}", Take(Duck.StructTypeChildType(type, i), ref needsCast));
        }

        return DataType.Struct(new Schema(fields));
    }

    private sealed record SimpleType(DataType Ours, DuckDBType Theirs, string Sql);
}
