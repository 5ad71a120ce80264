using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Formats.Tests.ParquetFiles;

public sealed class RoundTripTests : IDisposable
{
    private const string EveryShape = """
        SELECT i, if(i % 3 = 0, NULL, i % 5 = 1) flag, (i % 256 - 128)::tinyint tiny, if(i % 700 < 90, NULL, i % 9000)::smallint small,
            (hash(i) % 2000000000)::int - 1000000000 whole, (hash(i)::hugeint - 9223372036854775808)::bigint big, (i / 7)::float single,
            if(i % 11 = 0, NULL, i / 3) fraction, (i % 50 / 4)::decimal(9,2) price, (i * -1234567.891)::decimal(18,3) amount,
            (i::hugeint * -1234567890123456789012345678901)::decimal(38,0) huge, DATE '1960-01-01' + i::int AS day,
            make_timestamp(i * 123456789123 - 999999999999) AS moment, if(i % 13 = 0, NULL, 'é' || md5(i::text)) AS word,
            ['', 'red', NULL, '日本'][i % 4 + 1] colour, encode(i::text) bytes,
            if(i % 7 = 0, NULL, [if(x = 2, NULL, x + i) FOR x IN range(i % 5)]) numbers,
            if(i % 4 = 0, NULL, {'a': if(i % 3 = 0, NULL, i), 'b': if(i % 5 = 0, NULL, {'c': [i::text FOR x IN range(i % 3)]})}) record,
            [if(x = 1, NULL, {'n': x, 'inner': if(x = 2, NULL, [range(y) FOR y IN range((i + x) % 4)])}) FOR x IN range(i % 6)] deep,
            if(i % 9 = 0, NULL, map(['k' || x FOR x IN range(i % 3)], [if(x = 1, NULL, [i]) FOR x IN range(i % 3)])) lookup
        FROM range(12000) t(i)
        """;

    private const string Sales = """
        SELECT md5(i::text)::uuid::text id, (hash(i) % 1000000)::bigint customer, (hash(i, 1) % 5000)::bigint product,
            (1 + hash(i, 2) % 4)::bigint quantity,
            (20 + product * 7919 % 2000 / 100)::decimal(9,2) price, (price * quantity)::decimal(9,2) total, (hash(i,
                3) % 24)::bigint AS hour
        FROM range(200000) t(i)
        """;

    private readonly ParquetLake _lake = new();

    [Theory]
    [InlineData("COMPRESSION snappy", 1 << 17)]
    [InlineData("COMPRESSION zstd, PARQUET_VERSION v2", 1 << 17)]
    [InlineData("COMPRESSION gzip, ROW_GROUP_SIZE 4096", 777)]
    [InlineData("COMPRESSION snappy, PARQUET_VERSION v2", 1000)]
    [InlineData("COMPRESSION zstd", 1000)]
    [InlineData("COMPRESSION brotli", 1000)]
    [InlineData("COMPRESSION lz4_raw", 1000)]
    [InlineData("COMPRESSION uncompressed", 1000)]
    public void Every_shape_survives_reading_and_writing(string options, int batchRows)
    {
        var theirs = _lake.Make(EveryShape, options);
        var ours = _lake.Rewrite(theirs, batchRows);

        _lake.AssertDuckDbSeesNoDifference();
        Assert.Equal(theirs.Schema, ours.Schema);
        Assert.Equal(ParquetLake.Batches(theirs).SelectMany(ParquetLake.Lines), ParquetLake.Batches(ours).SelectMany(ParquetLake.Lines));
    }

    [Fact]
    public void A_list_longer_than_a_page_stays_one_row()
    {
        _lake.Rewrite(_lake.Make("SELECT range(i * 40000) items FROM range(4) t(i)"));

        _lake.AssertDuckDbSeesNoDifference();
        Assert.Equal(4, ParquetLake.Batches(_lake.Open("ours.parquet")).Sum(batch => batch.RowCount));
    }

    [Fact]
    public void Small_batches_make_large_row_groups_about_as_compact_as_DuckDBs()
    {
        var theirs = _lake.Make(Sales);
        var ours = _lake.Rewrite(theirs, batchRows: 100);

        _lake.AssertDuckDbSeesNoDifference();
        Assert.Equal(2, ours.Footer.RowGroups.Count);
        Assert.InRange(ours.Bytes, 1, theirs.Bytes * 1.1);
        Assert.Equal(["PLAIN, RLE", "PLAIN_DICTIONARY, RLE"],
            _lake.Query("SELECT DISTINCT encodings FROM parquet_metadata('@/ours.parquet') ORDER BY 1"));
    }

    [Fact]
    public void Footer_statistics_bound_the_values()
    {
        _lake.Rewrite(_lake.Make("""
            SELECT a::int, b::decimal(30,2), c, d::double FROM (VALUES (-5, -1.5, 'z', '1'), (NULL, 7, 'é', 'nan'), (9, 0,
                'a', '2')) t(a, b, c, d)
            """));

        Assert.Equal(
            ["-5 9 1", "-1.50 7.00 0", "a é 0", "0"],
            _lake.Query(
                "SELECT concat_ws(' ', stats_min_value, stats_max_value, stats_null_count) FROM parquet_metadata('@/ours.parquet')"));
    }

    [Fact]
    public void A_file_without_rows_keeps_its_columns()
    {
        var ours = _lake.Rewrite(_lake.Make("SELECT 1 a, 'x' b WHERE false"));

        Assert.Equal("a integer, b text", ours.Schema.ToString());
        Assert.Empty(ParquetLake.Batches(ours));
        Assert.Equal(["0"], _lake.Query("SELECT count(b) FROM '@/ours.parquet'"));
    }

    [Fact]
    public void A_null_in_a_required_column_is_refused()
    {
        var source = _lake.Make("SELECT unnest([1, NULL]) id");

        var error = Assert.Throws<WriteException>(
            () => _lake.Rewrite(source, schema: new([new Column("id", DataType.Integer, IsNullable: false)])));

        Assert.Contains("'id' is NOT NULL", error.Message);
    }

    public void Dispose() => _lake.Dispose();
}
