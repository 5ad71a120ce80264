using System.Buffers.Binary;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Reads the parts of the footer that decoding needs. The numbers are the field ids of parquet.thrift.</summary>
internal sealed class FooterReader(ThriftReader thrift, bool describes)
{
    private const int TailBytes = 16 << 10;
    private const int MaxFooterBytes = 256 << 20;

    /// <param name="describes">Also reads what is only shown to users: sizes, encodings, statistics and the writer.</param>
    public static FileMetaData Read(LakeFile file, bool describes = false)
    {
        var tail = file.ReadRange(Math.Max(0, file.Length - TailBytes), TailBytes);
        if (tail.EndsWith("PARE"u8))
            throw ReadException.Unreadable(file, "The Parquet file is encrypted, which is not supported.");
        if (tail.Length < 12 || !tail.EndsWith("PAR1"u8))
        {
            throw ReadException.Unreadable(
                file, "The file does not end with a Parquet footer: it was cut short, is still being written, or is not Parquet.");
        }

        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(^8));
        Damage.Require(length <= Math.Min(MaxFooterBytes, file.Length - 12), "The footer's length is impossible.");
        var bytes = length + 8 <= tail.Length
            ? tail.AsMemory(^((int)length + 8)..^8)
            : file.ReadRange(file.Length - 8 - length, (int)length);
        var footer = new FooterReader(new ThriftReader(bytes), describes).File();

        // Some writers leave the total at 0, so only rows that are missing are damage.
        Damage.Require(
            footer.RowGroups is not null && footer.NumRows <= footer.RowGroups.Sum(group => group.NumRows),
            "Its row groups do not hold all the rows that it counts.");
        return footer;
    }

    private FileMetaData File() => thrift.Struct(new FileMetaData { RowGroups = null! }, (file, id) => _ = id switch
    {
        2 => file.Schema = thrift.List(Element),
        3 => file.NumRows = thrift.Long(),
        4 => file.RowGroups = thrift.List(Group),
        5 when describes => file.KeyValueMetadata = thrift.List(Property),
        6 when describes => file.CreatedBy = thrift.Text(),
        _ => default(object),
    });

    private SchemaElement Element()
    {
        var read = thrift.Struct(new SchemaElement { Name = null! }, (element, id) => _ = id switch
        {
            1 => element.Type = (PhysicalType)thrift.Int(),
            2 => element.TypeLength = thrift.Int(),
            3 => element.RepetitionType = (FieldRepetitionType)thrift.Int(),
            4 => element.Name = thrift.Text(),
            5 => element.NumChildren = thrift.Int(),
            6 => element.ConvertedType = (ConvertedType)thrift.Int(),
            7 => element.Scale = thrift.Int(),
            8 => element.Precision = thrift.Int(),
            9 => element.FieldId = thrift.Int(),
            10 => element.LogicalType = Logical(),
            _ => default(object),
        });
        Damage.Require(read.Name is not null, "A column has no name.");
        return read;
    }

    private LogicalType Logical() => thrift.Struct(new LogicalType(), (type, id) => _ = id switch
    {
        1 => type.STRING = new(),
        2 => type.MAP = new(),
        3 => type.LIST = new(),
        4 => type.ENUM = new(),
        5 => type.DECIMAL = thrift.Struct(new DecimalType(), (number, part) => _ = part switch
        {
            1 => number.Scale = thrift.Int(),
            2 => number.Precision = thrift.Int(),
            _ => default(object),
        }),
        6 => type.DATE = new(),
        7 => type.TIME = new() { Unit = Clock().Unit },
        8 => type.TIMESTAMP = Clock(),
        10 => type.INTEGER = thrift.Struct(new IntType(), (integer, part) => _ = part switch
        {
            1 => integer.BitWidth = (sbyte)thrift.Int(),
            2 => integer.IsSigned = thrift.Bool(),
            _ => default(object),
        }),
        12 => type.JSON = new(),
        14 => type.UUID = new(),
        15 => type.FLOAT16 = new(),
        _ => default(object),
    });

    private TimestampType Clock() => thrift.Struct(new TimestampType { Unit = new() }, (clock, id) => _ = id switch
    {
        1 => clock.IsAdjustedToUTC = thrift.Bool(),
        2 => thrift.Struct(clock.Unit, (unit, which) => _ = which switch
        {
            1 => unit.MILLIS = new(),
            2 => unit.MICROS = new(),
            3 => unit.NANOS = new(),
            _ => default(object),
        }),
        _ => default(object),
    });

    private RowGroup Group()
    {
        var read = thrift.Struct(new RowGroup { NumRows = -1 }, (group, id) => _ = id switch
        {
            1 => group.Columns = thrift.List(Chunk),
            3 => group.NumRows = thrift.Long(),
            _ => default(object),
        });
        Damage.Require(
            read.NumRows >= 0 && (read.NumRows == 0 || read.Columns.Count > 0), "A row group lacks its row count or its columns.");
        return read;
    }

    private ColumnChunk Chunk()
    {
        var start = thrift.Position;
        var read = thrift.Struct(new ColumnChunk(), (chunk, id) => _ = id switch
        {
            3 => chunk.MetaData = ChunkDetails(),
            8 => chunk.CryptoMetadata = new(),
            _ => default(object),
        });
        Damage.Require(thrift.Position > start + 1, "A column chunk is not described.");
        return read;
    }

    private ColumnMetaData ChunkDetails() => thrift.Struct(new ColumnMetaData(), (chunk, id) => _ = id switch
    {
        2 when describes => chunk.Encodings = thrift.List(() => (Encoding)thrift.Int()),
        4 => chunk.Codec = (CompressionCodec)thrift.Int(),
        5 => chunk.NumValues = thrift.Long(),
        6 when describes => chunk.TotalUncompressedSize = thrift.Long(),
        7 => chunk.TotalCompressedSize = thrift.Long(),
        9 => chunk.DataPageOffset = thrift.Long(),
        11 => chunk.DictionaryPageOffset = thrift.Long(),
        12 when describes => chunk.Statistics = Bounds(),
        _ => default(object),
    });

    private Statistics Bounds() => thrift.Struct(new Statistics(), (bounds, id) => _ = id switch
    {
        1 => bounds.Max = thrift.Bytes(),
        2 => bounds.Min = thrift.Bytes(),
        3 => bounds.NullCount = thrift.Long(),
        5 => bounds.MaxValue = thrift.Bytes(),
        6 => bounds.MinValue = thrift.Bytes(),
        _ => default(object),
    });

    private KeyValue Property() => thrift.Struct(new KeyValue { Key = "" }, (property, id) => _ = id switch
    {
        1 => property.Key = thrift.Text(),
        2 => property.Value = thrift.Text(),
        _ => default(object),
    });
}
