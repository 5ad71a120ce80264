using System.IO.Hashing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.ParquetFiles.Reading;
using IngestStudio.Formats.ParquetFiles.Writing;
using IngestStudio.Formats.Reading;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;

namespace IngestStudio.Formats.Tests.ParquetFiles;

/// <summary>Forms of page that neither DuckDB nor Parquet.Net writes.</summary>
public sealed class HandmadePageTests : IDisposable
{
    // Each list of lengths: 128 values a block, 4 miniblocks, 2 values, the first, the one difference, and bit widths of 0.
    private static readonly byte[] SharedPrefixes = [0x80, 1, 4, 2, 0, 6, 0, 0, 0, 0, 0x80, 1, 4, 2, 8, 3, 0, 0, 0, 0, .. "lakeer"u8];

    private readonly ParquetLake _lake = new();

    [Fact]
    public void A_version_2_page_of_shared_prefixes_is_read()
    {
        var dataset = Write(checksumError: 0);

        Assert.Equal(["lake", "laker"], _lake.Query("FROM '@/page.parquet'"));
        Assert.Equal(["lake", "laker"], ParquetLake.Batches(dataset).SelectMany(ParquetLake.Lines));
    }

    [Fact]
    public void A_page_that_fails_its_checksum_is_an_error()
    {
        var error = Assert.Throws<ReadException>(() => ParquetLake.Batches(Write(checksumError: 1)).ToList());

        Assert.Contains("row group 1, column 'word'. A page does not match its checksum.", error.Message);
    }

    [Fact]
    public void A_diagnosis_verifies_checksums_as_a_load_does() =>
        Assert.Contains("checksum", FileReport.Scan(Write(checksumError: 1), new ScanOptions()).Fatal?.Message);

    [Fact]
    public void A_wiped_page_is_an_error_and_not_passed_over()
    {
        var error = Assert.Throws<ReadException>(() => ParquetLake.Batches(Write(zerosBefore: 30)).ToList());

        Assert.Contains("column 'word'. A page has no valid header.", error.Message);
    }

    [Fact]
    public void A_footer_that_lost_rows_or_columns_is_an_error()
    {
        Assert.Contains("do not hold all the rows", Assert.Throws<ReadException>(() => Write(change: file => file.RowGroups = [])).Message);
        Assert.Contains("no group", Assert.Throws<ReadException>(() => Write(change: file => file.Schema[0].NumChildren = 0)).Message);
    }

    [Fact]
    public void A_Hadoop_block_may_have_several_parts()
    {
        var (text, part) = ("la la la la la la la la la la la la"u8.ToArray(), new byte[100]);
        part = part[..LZ4Codec.Encode(text, part)];
        byte[] block = [0, 0, 0, (byte)(2 * text.Length), 0, 0, 0, (byte)part.Length, .. part, 0, 0, 0, (byte)part.Length, .. part];
        var output = new byte[2 * text.Length];

        Codecs.Decompress(CompressionCodec.LZ4, block, output, isWhole: true);

        Assert.Equal([.. text, .. text], output);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Lz4_is_read_with_and_without_Hadoops_frames(bool isFramed)
    {
        var (text, block) = ("la la la la la la la la la la la la"u8.ToArray(), new byte[100]);
        block = block[..LZ4Codec.Encode(text, block)];
        byte[] frame = [0, 0, 0, (byte)text.Length, 0, 0, 0, (byte)block.Length, .. block];
        byte[] expected = isFramed ? [.. text, .. text] : text;
        var output = new byte[expected.Length];

        Codecs.Decompress(CompressionCodec.LZ4, isFramed ? (byte[])[.. frame, .. frame] : block, output, isWhole: true);

        Assert.Equal(expected, output);
    }

    public void Dispose() => _lake.Dispose();

    private ParquetDataset Write(int checksumError = 0, int zerosBefore = 0, Action<FileMetaData>? change = null)
    {
        using var file = new MemoryStream();
        var output = new ParquetOutput(file);
        var chunk =
            new ColumnMetaData { Type = Parquet.Meta.Type.BYTE_ARRAY, Codec = CompressionCodec.SNAPPY, NumValues = 2, DataPageOffset = 4 };
        var header = new PageHeader
        {
            Type = PageType.DATA_PAGE_V2,
            Crc = (int)Crc32.HashToUInt32(Snappy.CompressToArray(SharedPrefixes)) + checksumError,
            DataPageHeaderV2 = new() { NumValues = 2, NumRows = 2, Encoding = Encoding.DELTA_BYTE_ARRAY },
        };
        output.Write("PAR1"u8);
        output.Write(new byte[zerosBefore]);
        output.Write(header, SharedPrefixes, chunk);
        var footer = new FileMetaData
        {
            Schema = SchemaElements.Of(new([new Column("word", DataType.Text, IsNullable: false)])),
            NumRows = 2,
            RowGroups = [new() { NumRows = 2, Columns = [new() { MetaData = chunk }] }],
        };
        change?.Invoke(footer);
        output.Write(BitConverter.GetBytes(output.Write(footer)));
        output.Write("PAR1"u8);
        return ParquetDataset.Open(_lake.Lake.Write("page.parquet", file.ToArray()).GetFile());
    }
}
