using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.ParquetFiles.Reading;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.Tests.ParquetFiles;

public sealed class ParquetReadingTests : IDisposable
{
    private readonly ParquetLake _lake = new();

    [Theory]
    [InlineData("255::utinyint", "short", "255")]
    [InlineData("65535::usmallint", "integer", "65535")]
    [InlineData("4294967295::uinteger", "long", "4294967295")]
    [InlineData("18446744073709551615::ubigint", "decimal(20,0)", "18446744073709551615")]
    [InlineData(
        "'-0.00000000000000000000000000000000000001'::decimal(38,38)", "decimal(38,38)", "-0.00000000000000000000000000000000000001")]
    [InlineData("'00112233-4455-6677-8899-aabbccddeeff'::uuid", "text", "00112233-4455-6677-8899-aabbccddeeff")]
    [InlineData("TIME '07:08:09.25'", "text", "07:08:09.25")]
    [InlineData("'1969-12-31 23:59:59.999'::timestamp_ms", "timestamp_ntz", "1969-12-31 23:59:59.999")]
    [InlineData("'1969-12-31 23:59:59.999999999'::timestamp_ns", "timestamp_ntz", "1969-12-31 23:59:59.999999")]
    [InlineData("'2024-02-29 12:00:00+02'::timestamptz", "timestamp", "2024-02-29 10:00:00")]
    [InlineData("'b'::enum('a', 'b')", "text", "b")]
    [InlineData("MAP {1: [{'a': NULL::int}]}", "map<integer, array<struct<a integer>>>", """{"1":[{"a":null}]}""")]
    public void Types_that_we_lack_become_ones_that_hold_them(string value, string type, string text)
    {
        var dataset = _lake.Make($"SELECT {value} AS v");

        Assert.Equal(type, dataset.Schema[0].Type.ToString());
        Assert.Equal(text, Preview.Read(dataset).Batch.GetText(0, 0));
    }

    [Fact]
    public async Task Int96_timestamps_and_required_columns_are_read()
    {
        var (moment, numbers) = (new DateTimeDataField("moment", DateTimeFormat.Impala), new DataField<int>("plain"));
        await using (var file = File.Create(_lake.Lake.PathOf("old.parquet")))
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(moment, numbers), file))
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync<DateTime>(
                moment, new DateTime[] { new(1950, 6, 7, 8, 9, 10, 11, DateTimeKind.Utc), DateTime.UnixEpoch });
            await group.WriteAsync<int>(numbers, new[] { 1, 2 });
        }

        Assert.Equal(
            ["1950-06-07 08:09:10.011|1", "1970-01-01 00:00:00|2"], ParquetLake.Lines(Preview.Read(_lake.Open("old.parquet")).Batch));
    }

    [Theory]
    [InlineData(ConvertedType.LIST, "element", 0, "array<integer>")]
    [InlineData(ConvertedType.LIST, "bag", 1, "array<integer>")]
    [InlineData(ConvertedType.LIST, "array", 1, "array<struct<f0 integer>>")]
    [InlineData(ConvertedType.LIST, "v_tuple", 1, "array<struct<f0 integer>>")]
    [InlineData(ConvertedType.LIST, "element", 2, "array<struct<f0 integer, f1 integer>>")]
    [InlineData(ConvertedType.MAP_KEY_VALUE, "map", 2, "map<integer, integer>")]
    [InlineData(ConvertedType.MAP, "key_value", 1, "array<integer>")]
    [InlineData(null, "items", 0, "struct<items array<integer>>")]
    public void Legacy_lists_and_maps_follow_the_compatibility_rules(ConvertedType? annotation, string repeated, int fields, string type)
    {
        var root = FieldTree.Build(
        [
            new() { Name = "root", NumChildren = 1 },
            new() { Name = "v", NumChildren = 1, ConvertedType = annotation, RepetitionType = FieldRepetitionType.OPTIONAL },
            new() { Name = repeated, NumChildren = fields, Type = fields == 0 ? PhysicalType.INT32 : null,
                RepetitionType = FieldRepetitionType.REPEATED },
            .. Enumerable.Range(0, fields).Select(i => new SchemaElement { Name = $"f{i}", Type = PhysicalType.INT32 }),
        ]);

        Assert.Equal(type, root.Children[0].Type.ToString());
    }

    [Fact]
    public void Slices_cover_every_row_once()
    {
        var dataset = _lake.Make("FROM range(30000)", "ROW_GROUP_SIZE 2048");

        var slices = dataset.Plan(20_000).ToList();

        Assert.InRange(slices.Count, 3, 14);
        Assert.Equal((dataset.Bytes, 30000), (slices.Sum(slice => slice.Bytes), dataset.RowCount));
        Assert.Equal(Enumerable.Range(0, 30000).Select(i => $"{i}"),
            ParquetLake.Batches(dataset, sliceBytes: 20_000).SelectMany(ParquetLake.Lines));
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("zstd")]
    [InlineData("gzip")]
    [InlineData("uncompressed")]
    public void A_preview_fetches_only_the_start_of_huge_pages(string codec)
    {
        _lake.Make(
            "SELECT i, md5(i::text) a, md5((i % 50000)::text) b FROM range(400000) t(i)", $"COMPRESSION {codec}, ROW_GROUP_SIZE 1000000");
        var store = new ByteCountingStore(_lake.Lake.Store);
        var file = new LakeLocation(store, LakePath.Parse("theirs.parquet")).GetFile();

        var preview = Preview.Read(ParquetDataset.Open(file));

        Assert.Equal(_lake.Query("SELECT concat_ws('|', i, a, b) FROM '@/theirs.parquet' LIMIT 1000"), ParquetLake.Lines(preview.Batch));
        Assert.InRange(file.Length, 6 << 20, long.MaxValue);
        Assert.InRange(store.BytesRead, 1, 1 << 20);
    }

    [Fact]
    public void Large_values_end_a_batch_early()
    {
        var dataset = _lake.Make("SELECT repeat('x', 50000) FROM range(300)");

        var sizes = ParquetLake.Batches(
            dataset, new ReadContext(_ => { }) { BatchBytes = 1 << 20 }).Select(batch => (batch.RowCount, batch.ByteSize)).ToList();

        Assert.Equal(300, sizes.Sum(size => size.RowCount));
        Assert.All(sizes, size => Assert.InRange(size.ByteSize, 1, 1 << 20));
    }

    [Fact]
    public void Columns_are_found_by_name_and_missing_ones_are_null()
    {
        var dataset = _lake.Make("SELECT 1 a, unnest([{'x': 2}, NULL]) s");
        var record = DataType.Struct(new([new("y", DataType.Text)]));

        using var reader = dataset.Read(
            dataset.Plan(1).Single(), new(_ => { }), new([new("s", record), new("gone", DataType.Date), new("A", DataType.Long)]));

        Assert.Equal(["""{"y":null}|NULL|1""", "NULL|NULL|1"], ParquetLake.Lines(reader.Next()!));
    }

    [Fact]
    public void Columns_of_the_same_name_are_projected_by_position()
    {
        var dataset = _lake.Rewrite(_lake.Make("SELECT 1 a, 2 b"), schema: new([new("a", DataType.Integer), new("a", DataType.Integer)]));

        using var reader = dataset.Projecting([1])(dataset.Plan(1).Single(), new(_ => { }));

        Assert.Equal(["2"], ParquetLake.Lines(reader.Next()!));
    }

    [Fact]
    public void Text_that_is_not_UTF8_is_reported()
    {
        var source = _lake.Make(@"SELECT 'caf\xE9'::blob AS name");
        var dataset = _lake.Rewrite(source, schema: new([new("name", DataType.Text)]));

        var preview = Preview.Read(dataset);

        Assert.Equal("caf\uFFFD", preview.Batch.GetText(0, 0));
        Assert.Equal((FindingKind.InvalidBytes, "name"), (Assert.Single(preview.Notes).Kind, preview.Notes[0].Column));
    }

    [Theory]
    [InlineData("00:00:00.000001", 0)]
    [InlineData("00:00:00.000001001", 1)]
    public void Dropped_nanoseconds_are_reported(string time, int notes) => Assert.Equal(
        Enumerable.Repeat(FindingKind.LostPrecision, notes),
        Preview.Read(_lake.Make($"SELECT '2024-01-01 {time}'::timestamp_ns FROM range(3)")).Notes.Select(note => note.Kind));

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(200)]
    public void A_cut_file_is_an_error(int length)
    {
        _lake.Make("FROM range(1000)");
        _lake.Lake.Write("cut.parquet", File.ReadAllBytes(_lake.Lake.PathOf("theirs.parquet"))[..length]);

        var error = Assert.Throws<ReadException>(() => _lake.Open("cut.parquet"));

        Assert.Contains("cut.parquet", error.Message);
        Assert.Contains("cut short", error.Message);
    }

    [Theory]
    [InlineData("COMPRESSION uncompressed")]
    [InlineData("COMPRESSION uncompressed, PARQUET_VERSION v2")]
    [InlineData("COMPRESSION snappy")]
    [InlineData("COMPRESSION zstd")]
    [InlineData("COMPRESSION gzip")]
    [InlineData("COMPRESSION brotli")]
    [InlineData("COMPRESSION lz4_raw")]
    public void Damage_anywhere_gives_rows_or_an_error_naming_the_file(string options)
    {
        _lake.Make(
            "SELECT i, i::text t, 'c' || i % 2 c, i % 2 = 0 b, (i / 3)::decimal(25,2) d, [{'a': range(i % 3)}] n, i / 7 f FROM range(40) "
                + "t(i)",
            options);
        var (whole, random, refused) = (File.ReadAllBytes(_lake.Lake.PathOf("theirs.parquet")), new Random(7), 0);
        for (var attempt = 0; attempt < 1500; attempt++)
        {
            var bytes = whole.ToArray();
            var spot = bytes.AsSpan(random.Next(bytes.Length - 4), 1 + random.Next(4));
            spot.Fill(attempt % 3 == 0 ? (byte)0xFF : (byte)random.Next(256));
            _lake.Lake.Write("damaged.parquet", bytes);
            var allocated = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                var context = new ReadContext(_ => { }) { BatchRows = attempt % 2 == 0 ? 100 : 100_000 };
                Assert.InRange(ParquetLake.Batches(_lake.Open("damaged.parquet"), context).SelectMany(ParquetLake.Lines).Count(), 0, 40);
            }
            catch (ReadException error)
            {
                Assert.Contains("damaged.parquet", error.Message);
                refused++;
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 64 << 20);
        }

        Assert.InRange(refused, 300, 1500);
    }

    public void Dispose() => _lake.Dispose();
}
