using IngestStudio.Formats.Columns;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>In rising precedence: where two kinds meet, the later wins. <see cref="Null"/> is the type of a bare NULL.</summary>
internal enum SqlKind
{
    Null,
    Binary,
    VarBinary,
    Char,
    VarChar,
    NChar,
    NVarChar,
    UniqueIdentifier,
    Bit,
    TinyInt,
    SmallInt,
    Int,
    BigInt,
    SmallMoney,
    Money,
    Decimal,
    Real,
    Float,
    Time,
    Date,
    SmallDateTime,
    DateTime,
    DateTime2,
    DateTimeOffset,
}

/// <summary>A T-SQL type.</summary>
/// <param name="Length">For text and binary; <see cref="Max"/> for no limit.</param>
/// <param name="Scale">Digits after the point, of a decimal or of seconds.</param>
internal sealed record SqlType(SqlKind Kind, int Length = 0, int Precision = 0, int Scale = 0)
{
    public const int Max = int.MaxValue;
    public const int LongestText = 8000;

    public static SqlType Null { get; } = new(SqlKind.Null, Precision: 1);
    public static SqlType Bit { get; } = new(SqlKind.Bit, Precision: 1);
    public static SqlType TinyInt { get; } = new(SqlKind.TinyInt, Precision: 3);
    public static SqlType SmallInt { get; } = new(SqlKind.SmallInt, Precision: 5);
    public static SqlType Int { get; } = new(SqlKind.Int, Precision: 10);
    public static SqlType BigInt { get; } = new(SqlKind.BigInt, Precision: 19);
    public static SqlType Money { get; } = new(SqlKind.Money, Precision: 19, Scale: 4);
    public static SqlType Float { get; } = new(SqlKind.Float);
    public static SqlType Date { get; } = new(SqlKind.Date);
    public static SqlType DateTime { get; } = new(SqlKind.DateTime, Scale: 3);
    public static SqlType DateTime2 { get; } = new(SqlKind.DateTime2, Scale: 7);
    public static SqlType Text { get; } = new(SqlKind.VarChar, Max);

    /// <summary>Null for the default, which ignores case.</summary>
    public Collation? Collation { get; init; }

    public bool IsText => Kind is >= SqlKind.Char and <= SqlKind.NVarChar;

    public bool IsUnicode => Kind is SqlKind.NChar or SqlKind.NVarChar;

    public bool IsBinary => Kind is SqlKind.Binary or SqlKind.VarBinary;

    public bool IsInteger => Kind is >= SqlKind.TinyInt and <= SqlKind.BigInt;

    public bool IsMoney => Kind is SqlKind.SmallMoney or SqlKind.Money;

    public bool IsFloat => Kind is SqlKind.Real or SqlKind.Float;

    public bool IsNumber => Kind is >= SqlKind.Bit and <= SqlKind.Float;

    public bool IsTemporal => Kind >= SqlKind.Time;

    public bool HasOffset => Kind == SqlKind.DateTimeOffset;

    /// <summary>Whether equal values can differ, so that they compare by their <see cref="Collation.Key"/>.</summary>
    public bool HasSpellings => IsText || HasOffset;

    /// <summary>The most bytes that a value takes in Synapse; -1 for no limit.</summary>
    public int Bytes => Kind switch
    {
        _ when IsText || IsBinary => Length == Max ? -1 : IsUnicode ? 2 * Length : Length,
        SqlKind.Bit or SqlKind.TinyInt => 1,
        SqlKind.SmallInt => 2,
        SqlKind.Date => 3,
        SqlKind.Null or SqlKind.Int or SqlKind.Real or SqlKind.SmallMoney or SqlKind.SmallDateTime => 4,
        SqlKind.UniqueIdentifier => 16,
        SqlKind.Decimal => Precision switch { <= 9 => 5, <= 19 => 9, <= 28 => 13, _ => 17 },
        SqlKind.Time or SqlKind.DateTime2 or SqlKind.DateTimeOffset =>
            (Kind == SqlKind.Time ? 0 : HasOffset ? 5 : 3) + Scale switch { <= 2 => 3, <= 4 => 4, _ => 5 },
        _ => 8,
    };

    /// <summary>The two old types that count days from 1900, and so mix with numbers.</summary>
    public bool CountsDays => Kind is SqlKind.DateTime or SqlKind.SmallDateTime;

    /// <summary>The type that holds its values in a result, and except for datetimeoffset in a table.</summary>
    public DataType Stored => Kind switch
    {
        SqlKind.Bit => DataType.Boolean,
        SqlKind.TinyInt or SqlKind.SmallInt => DataType.Short,
        SqlKind.Int or SqlKind.Null => DataType.Integer,
        SqlKind.BigInt => DataType.Long,
        SqlKind.SmallMoney or SqlKind.Money or SqlKind.Decimal => DataType.Decimal(Precision, Scale),
        SqlKind.Real => DataType.Float,
        SqlKind.Float => DataType.Double,
        SqlKind.Date => DataType.Date,
        SqlKind.DateTimeOffset => DataType.Text,
        > SqlKind.Date => DataType.TimestampNtz,
        _ => IsBinary ? DataType.Binary : DataType.Text,
    };

    /// <summary>DuckDB's type for its values while a query runs.</summary>
    public string Duck => Kind switch
    {
        SqlKind.TinyInt => "UTINYINT",
        SqlKind.Time => "TIME",
        _ => Native.DuckTypes.Sql(Stored),
    };

    public static SqlType Decimal(int precision, int scale) => new(SqlKind.Decimal, Precision: precision, Scale: scale);

    public static SqlType VarChar(int length) => new(SqlKind.VarChar, length);

    public static SqlType NVarChar(int length) => new(SqlKind.NVarChar, length);

    public static SqlType Of(DataType type) => type.Kind switch
    {
        TypeKind.Boolean => Bit,
        TypeKind.Byte or TypeKind.Short => SmallInt,
        TypeKind.Integer => Int,
        TypeKind.Long => BigInt,
        TypeKind.Float => new(SqlKind.Real),
        TypeKind.Double => Float,
        TypeKind.Decimal => Decimal(type.Precision, type.Scale),
        TypeKind.Date => Date,
        TypeKind.Timestamp or TypeKind.TimestampNtz => DateTime2,
        TypeKind.Binary => new(SqlKind.VarBinary, Max),
        _ => Text,
    };

    /// <summary>The reverse of <see cref="ToString"/>.</summary>
    public static SqlType Parse(string text) =>
        TSqlSyntax.Parse($"DECLARE @v {text}").Batches is [{ Statements: [DeclareVariableStatement { Declarations: [var variable] }] }]
            ? From(variable.DataType)
            : throw new QueryException($"{text} is not a type.");

    /// <param name="defaultLength">1 in a declaration, 30 in a cast.</param>
    public static SqlType From(DataTypeReference reference, int defaultLength = 1)
    {
        var name = reference.Name.BaseIdentifier.Value;
        var sizes = (reference as ParameterizedDataTypeReference)?.Parameters.Select(
            size => int.TryParse(size.Value, out var n) ? n : Max).ToList();
        int Size(int index, int usual) => index < sizes?.Count ? sizes[index] : usual;
        var written = reference is SqlDataTypeReference known ? known.SqlDataTypeOption.ToString() : name;
        var type = written.ToUpperInvariant() switch
        {
            "BIT" => Bit,
            "TINYINT" => TinyInt,
            "SMALLINT" => SmallInt,
            "INT" => Int,
            "BIGINT" => BigInt,
            "MONEY" => Money,
            "SMALLMONEY" => new(SqlKind.SmallMoney, Precision: 10, Scale: 4),
            "DECIMAL" or "NUMERIC" => Decimal(Size(0, 18), Size(1, 0)),
            "FLOAT" => Size(0, 53) > 24 ? Float : new(SqlKind.Real),
            "DATETIME" => DateTime,
            "TEXT" => Text,
            "NTEXT" => NVarChar(Max),
            "SYSNAME" => NVarChar(128),
            "REAL" or "DATE" or "SMALLDATETIME" or "UNIQUEIDENTIFIER" => new(Enum.Parse<SqlKind>(written, true)),
            "TIME" or "DATETIME2" or "DATETIMEOFFSET" => new(Enum.Parse<SqlKind>(written, true), Scale: Size(0, 7)),
            "CHAR" or "VARCHAR" or "NCHAR" or "NVARCHAR" or "BINARY" or "VARBINARY" =>
                new(Enum.Parse<SqlKind>(written, true), Size(0, defaultLength)),
            _ => throw reference.Unsupported($"The type {name}"),
        };
        return type is { Kind: SqlKind.Decimal, Precision: < 1 or > DataType.MaxPrecision } or { IsTemporal: true, Scale: > 7 }
            or { IsText: true, Length: < 1 or (> LongestText and not Max) }
                || (type.Kind == SqlKind.Decimal && type.Scale > type.Precision)
            ? throw reference.Error($"{type} is not a valid type.")
            : type;
    }

    /// <summary>The type that values of both become where they meet, as in CASE or UNION.</summary>
    public static SqlType Common(SqlType left, SqlType right)
    {
        var (low, high) = left.Kind <= right.Kind ? (left, right) : (right, left);
        if (high.IsText || high.IsBinary)
        {
            return high with
            {
                Length = Math.Max(low.Length, high.Length),
                Collation = Collation.Stronger(left.Collation, right.Collation)
            };
        }

        var scale = Math.Max(low.Scale, high.Scale);
        if (high.Kind != SqlKind.Decimal || !low.IsNumber)
            return high.Kind == low.Kind || high.Kind >= SqlKind.DateTime2 ? high with { Scale = scale } : high;
        var whole = Math.Max(low.Precision - low.Scale, high.Precision - high.Scale);
        return Decimal(Math.Min(DataType.MaxPrecision, whole + scale), Math.Min(scale, DataType.MaxPrecision - whole));
    }

    public override string ToString() => (Kind == SqlKind.Null ? "int" : Kind.ToString().ToLowerInvariant()) + Kind switch
    {
        SqlKind.Decimal => $"({Precision},{Scale})",
        SqlKind.Time or SqlKind.DateTime2 or SqlKind.DateTimeOffset => $"({Scale})",
        _ when IsText || IsBinary => Length == Max ? "(max)" : $"({Length})",
        _ => "",
    };
}
