using System.Buffers.Binary;
using System.IO.Hashing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using static IngestStudio.Delta.Tests.TestTable;

namespace IngestStudio.Delta.Tests;

/// <summary>Tables with the features that only other writers use.</summary>
public sealed class TableFeatureTests : IDisposable
{
    private const string MappedSchema = """
        {"type":"struct","fields":[
          {"name":"net price","type":"long","metadata":{"delta.columnMapping.physicalName":"c1","delta.columnMapping.id":1}},
          {"name":"day","type":"date","metadata":{"delta.columnMapping.physicalName":"c2","delta.columnMapping.id":2}},
          {"name":"items","metadata":{"delta.columnMapping.physicalName":"c3","delta.columnMapping.id":3},"type":{"type":"array",
            "elementType":{"type":"struct","fields":[
              {"name":"sku","type":"string","metadata":{"delta.columnMapping.physicalName":"c4","delta.columnMapping.id":4}},
              {"name":"old","type":"string","metadata":{"delta.columnMapping.physicalName":"c6","delta.columnMapping.id":6}}]}}}]}
        """;

    private readonly TestTable _table = new();

    [Fact]
    public void Columns_are_mapped_by_name_at_every_depth()
    {
        var item = DataType.Struct(new([new("old", DataType.Text), new("c4", DataType.Text)]));
        var rows =
            Batch(new([new("c3", DataType.Array(item)), new("c1", DataType.Long)]), [new object[] { new object[] { "dropped", "A" } }, 5]);
        var file = _table.WriteParquet("a.parquet", rows) with
        {
            PartitionValues = new Dictionary<string, string?> { ["c2"] = "2024-02-29" },
            Stats = """{"numRecords":1,"maxValues":{"c1":5}}""",
        };
        CreateMapped("name", file);

        Assert.Equal(["""5|2024-02-29|[{"sku":"A","old":null}]"""], _table.Lines());
        Assert.Empty(new DeltaDataset(_table.Snapshot).Skipping(new RowFilter.Compare("net price", Relation.Greater, "5")).Files);
    }

    [Fact]
    public void Columns_are_mapped_by_id_whatever_their_names()
    {
        var file = _table.WriteParquet("a.parquet", Batch(new([new("c1", DataType.Long), new("zz", DataType.Long)]), [1, 2]));

        // In the footer each name is followed by the end of its element; field 9, the id, goes between.
        var bytes = File.ReadAllBytes(Path.Join(_table.Folder, file.Path)).ToList();
        foreach (var (name, id) in new[] { ("c1"u8.ToArray(), 9), ("zz"u8.ToArray(), 1) })
            bytes.InsertRange(bytes.ToArray().IndexOf((byte[])[0x18, 2, .. name, 0]) + 4, [0x55, (byte)(2 * id)]);
        var patched = bytes.ToArray();
        BinaryPrimitives.WriteInt32LittleEndian(patched.AsSpan(^8), BinaryPrimitives.ReadInt32LittleEndian(patched.AsSpan(^8)) + 4);
        _table.Lake.Write($"table/{file.Path}", patched);
        CreateMapped("id", file);

        Assert.Equal(["2|NULL|NULL"], _table.Lines());
    }

    [Fact]
    public void Files_from_before_a_type_was_widened_are_read_as_the_wider_type()
    {
        Schema narrow = new([new("a", DataType.Integer), new("b", DataType.Decimal(4, 1)), new("c", DataType.Array(DataType.Date))]);
        Schema wide = new([new("A", DataType.Double), new("b", DataType.Decimal(25, 3)), new("c", DataType.Array(DataType.TimestampNtz))]);
        Create(wide, _table.WriteParquet("a.parquet", Batch(narrow, [7, 125, new object?[] { 1, null }], [null, null, null])));

        Assert.Equal(["""7|12.500|["1970-01-02 00:00:00",null]""", "NULL|NULL|NULL"], _table.Lines());
    }

    [Fact]
    public void An_inline_vector_hides_rows_in_every_row_group_until_a_compaction_drops_them()
    {
        var file = _table.WriteParquet("a.parquet", IdBatch([.. Enumerable.Range(0, 10)]), IdBatch([.. Enumerable.Range(10, 20)]));
        Create(Ids, file);

        // The protocol's own example.
        var vector = new DeletionVector("i", "wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L", null, 40, 6);
        _table.LogActions(1, new(Add: file with { DeletionVector = vector }), new(Remove: new(file.Path)));

        var expected = Enumerable.Range(0, 30).Except([3, 4, 7, 11, 18, 29]).Select(id => $"{id}").ToList();
        Assert.Equal(expected, Table.Of(new DeltaDataset(_table.Snapshot), sliceBytes: 1).Rows);
        TableCompaction.Run(_table.Location, new TableJob());
        Assert.Null(Assert.Single(_table.Snapshot.Files).DeletionVector);
        Assert.Equal(expected, Table.Of(new DeltaDataset(_table.Snapshot)).Rows);
    }

    [Theory]
    [InlineData("u")]
    [InlineData("p")]
    public void A_stored_vector_is_checked_applied_and_kept_by_vacuum(string storage)
    {
        // Rows 1 to 65,535 as a run, then every other row of the next block as bits.
        byte[] bitmap =
            [.. Convert.FromHexString("D1D33964" + "0100000000000000" + "00000000" + "3B30010001" + "0000FEFF0100FF7F" + "01000100FEFF"),
            .. Enumerable.Repeat((byte)0x55, 8192)];
        byte[] stored = [1, .. BitConverter.GetBytes(bitmap.Length).Reverse(), .. bitmap, .. Crc32.Hash(bitmap).Reverse()];
        var path = "table/ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin";
        _table.Lake.Write(path, stored);
        var name = storage == "u" ? "ab^-aqEH.-t@S}K{vb[*k^" : $"file://{_table.Lake.PathOf(path)}";
        var file = _table.WriteParquet("a.parquet", IdBatch([.. Enumerable.Range(0, 65_540)]));
        Create(Ids, file with { DeletionVector = new(storage, name, 1, bitmap.Length, 65_535 + 32_768) });

        TableVacuum.Run(_table.Location, new VacuumOptions { Retention = TimeSpan.Zero, Force = true }, new TableJob());
        Assert.Equal(["0", "65537", "65539"], _table.Lines());
        stored[100]++;
        _table.Lake.Write(path, stored);
        Assert.Contains("checksum", Assert.Throws<DeltaException>(_table.Lines).Message);
    }

    [Fact]
    public void Absolute_paths_are_read_within_the_store_and_matched_in_any_spelling()
    {
        var (kept, removed) = (_table.WriteParquet("a b%.parquet", IdBatch(1)), _table.WriteParquet("b.parquet", IdBatch(2)));
        Create(Ids, kept with { Path = $"file://{_table.Folder}/a%20b%25.parquet" }, removed with { Path = $"{_table.Folder}/b.parquet" });
        _table.LogActions(1, new LogAction(Remove: new($"file:{_table.Folder}/b.parquet")));
        Assert.Equal(["1"], _table.Lines());

        _table.LogActions(2, new LogAction(Add: kept with { Path = $"{_table.Lake.Root}/../elsewhere.parquet" }));
        Assert.Contains("outside this lake", Assert.Throws<DeltaException>(_table.Lines).Message);
    }

    [Fact]
    public void Time_travel_goes_by_in_commit_timestamps()
    {
        _table.Write(IdBatch(1));
        _table.Log(1, """{"commitInfo":{"timestamp":1,"inCommitTimestamp":4102444800000,"operationParameters":{"n":[1]}}}""");
        var year2100 = DateTimeOffset.FromUnixTimeMilliseconds(4102444800000);

        Assert.Equal((1, 0), (VersionAt(year2100), VersionAt(year2100.AddMilliseconds(-1))));
        Assert.Equal("[1]", TableHistory.Read(_table.Location).First().Parameters["n"]);
        Assert.Contains("no version as old", Assert.Throws<DeltaException>(() => VersionAt(DateTimeOffset.UnixEpoch)).Message);

        long VersionAt(DateTimeOffset time) =>
            ((DeltaDataset)LakeData.Open(_table.Location, new ReadOptions { AsOf = time })).Snapshot.Version;
    }

    [Theory]
    [InlineData("id", "Equal", "21", false)]
    [InlineData("id", "GreaterOrEqual", "20", true)]
    [InlineData("id", "Less", "10", false)]
    [InlineData("id", "Less", "10.5", true)]
    [InlineData("name", "Equal", "mzz", true)]
    [InlineData("name", "Equal", "n", false)]
    [InlineData("at", "Greater", "2024-01-01 00:00:00.0005", true)]
    [InlineData("at", "Greater", "2024-01-01 00:00:01", false)]
    [InlineData("ratio", "Greater", "2", true)]
    [InlineData("s.x", "Equal", "1", false)]
    [InlineData("day", "NotEqual", "2024-02-29", false)]
    [InlineData("day", "Less", "2024-02-29 12:00", true)]
    [InlineData("unknown", "Equal", "1", true)]
    public void A_file_is_skipped_only_when_it_cannot_match(string column, string relation, string value, bool isRead)
    {
        Schema schema = new(
        [
            .. Ids, new("name", DataType.Text), new("at", DataType.Timestamp), new("ratio", DataType.Double), new("day", DataType.Date),
            new("s", DataType.Struct(new([new("x", DataType.Long)]))),
        ]);
        var file = new AddFile("a", 1, new Dictionary<string, string?> { ["DAY"] = "2024-02-29" }, Stats: """
            {"numRecords":2,"minValues":{"id":10},"nullCount":{"s":{"x":2}},
             "maxValues":{"id":20,"name":"m","at":"2024-01-01T01:00:00.000+01:00","ratio":1}}
            """);
        var table = new Snapshot(_table.Location, 0, FeatureGate.Default, new("t", SchemaJson.Format(schema, null), ["day"]));

        Assert.Equal(isRead, new FileSkipping(table, file).MayMatch(new RowFilter.Compare(column, Enum.Parse<Relation>(relation), value)));
    }

    [Fact]
    public void A_data_files_footer_tells_its_layout()
    {
        Schema schema = new([new("price", DataType.Decimal(9, 2)), new("tags", DataType.Array(DataType.Text))]);
        _table.WriteParquet("a.parquet", Batch(schema, [150, new object[] { "b", "a" }], [null, null]), Batch(schema, [-5, null]));

        var footer = ParquetMetadata.Read(_table.Location.Combine("a.parquet").GetFile());

        Assert.StartsWith("IngestStudio", footer.CreatedBy);
        Assert.Equal([2, 1], footer.RowGroups.Select(group => group.Rows));
        Assert.Equal("BYTE_ARRAY", footer.Fields[1].Children[0].PhysicalType);
        Assert.Equal(
            ["price SNAPPY 1.50 1.50", "tags.element SNAPPY a b"],
            footer.RowGroups[0].Columns.Select(column => $"{column.Path} {column.Codec} {column.Min} {column.Max}"));
        Assert.All(
            footer.RowGroups[0].Columns, column => Assert.True(column is { UncompressedBytes: > 0, Encodings: [_, ..], NullCount: 1 }));
    }

    public void Dispose() => _table.Dispose();

    private void Create(Schema schema, params AddFile[] files) => _table.LogActions(0,
    [
        new(Protocol: new(3, 7, ["deletionVectors", "typeWidening", "timestampNtz"], ["deletionVectors"])),
        new(MetaData: new("t", SchemaJson.Format(schema, null), [])),
        .. files.Select(file => new LogAction(Add: file)),
    ]);

    private void CreateMapped(string mode, AddFile file) => _table.LogActions(
        0,
        new(Protocol: new(2, 5)),
        new(MetaData: new(
            "t", MappedSchema, ["day"], Configuration: new Dictionary<string, string?> { ["delta.columnMapping.mode"] = mode })),
        new(Add: file));
}
