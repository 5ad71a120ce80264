using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta.Tests;

public sealed class WritingTests : IDisposable
{
    private static readonly string Nines = new('9', 38);

    private readonly TestTable _table = new();

    [Fact]
    public void Every_flat_type_reads_back_in_ClickHouse_at_its_extremes()
    {
        var schema = Columns(
            DataType.Boolean, DataType.Byte, DataType.Short, DataType.Integer, DataType.Long, DataType.Float, DataType.Double,
            DataType.Decimal(9, 2),
            DataType.Decimal(18, 0), DataType.Decimal(38, 10), DataType.Date, DataType.Timestamp, DataType.Text, DataType.Binary);

        _table.Write(TestTable.Batch(
            schema,
            [0, false, sbyte.MinValue, short.MinValue, int.MinValue, long.MinValue, float.MinValue, double.Epsilon, -999_999_999,
                -999_999_999_999_999_999, "-" + Nines, -25_567, -1, "", Array.Empty<byte>()],
            [1, true, sbyte.MaxValue, short.MaxValue, int.MaxValue, long.MaxValue, Math.Abs(float.NaN), double.NegativeInfinity, 5,
                999_999_999_999_999_999, Nines, 120_529, 1_709_251_199_123_456, "a\"\n😀", new byte[] { 0, 255 }],
            [2, .. new object?[14]]));

        var read = Chdb.Read(_table.Folder, "* REPLACE (hex(c13) AS c13)", "ORDER BY id");
        Assert.Equal(
            [
                "0|false|-128|-32768|-2147483648|-9223372036854775808|-3.4028235e38|5e-324|-9999999.99|-999999999999999999|" +
                "-9999999999999999999999999999.9999999999|1900-01-01|1969-12-31 23:59:59.999999||",
                "1|true|127|32767|2147483647|9223372036854775807|nan|-inf|0.05|999999999999999999|" +
                "9999999999999999999999999999.9999999999|2299-12-31|2024-02-29 23:59:59.123456|a\"\n😀|00FF",
                "2" + string.Concat(Enumerable.Repeat("|NULL", 14)),
            ],
            read.Lines);
        Assert.Equal(schema, _table.Snapshot.Schema);
        Assert.Equal(new Protocol(1, 2), _table.Snapshot.Protocol);
    }

    [Fact]
    public void Nested_values_read_back_in_ClickHouse()
    {
        var point = DataType.Struct(new([new("x", DataType.Integer), new("tags", DataType.Array(DataType.Text))]));
        static object?[] Of(params object?[] parts) => parts;

        _table.Write(TestTable.Batch(
            Columns(point, DataType.Array(point), DataType.Map(DataType.Text, DataType.Long)),
            [0, Of(1, Of("a", null)), Of(Of(2, Of()), Of(null, Of("b"))), Of("k", 1, "n", null)],
            [1, Of(null, Of()), Of(), Of()]));

        string[] expected = ["""0|{"x":1,"tags":["a",null]}|[{"x":2,"tags":[]},{"x":null,"tags":["b"]}]|{"k":1,"n":null}""",
            """1|{"x":null,"tags":[]}|[]|{}"""];
        Assert.Equal(expected, Chdb.Read(_table.Folder, clauses: "ORDER BY id").Lines);
        Assert.Equal(expected, _table.Lines());
    }

    [Fact]
    public void Awkward_partition_values_read_back_unchanged()
    {
        string?[] values = ["a b", "50%", "%20", "x/y", "k=v", "a+b", "..", "é😀", "q?#:*\\\"'", "{a,b}[c]", "line\nbreak", "null",
            new string('é', 300), null];

        _table.Write(TestTable.Batch(Columns(DataType.Text), [.. values.Select((value, i) => new object?[] { i, value })]),
            CommitMode.Create, "c0");

        Assert.Equal(values, Chdb.Read(_table.Folder, "id, c0", "ORDER BY id").Rows.Select(row => row[1]));
        Assert.Equal(values.Select((value, i) => $"{i}|{value ?? "NULL"}").Order(StringComparer.Ordinal), _table.Lines());
        Assert.True(Directory.Exists(Path.Join(_table.Folder, "c0=x%2Fy")));
        Assert.StartsWith("c0=x%252Fy/part-", _table.Snapshot.Files.Single(file => file.PartitionValues!["c0"] == "x/y").Path);
    }

    [Fact]
    public void Partition_values_of_every_type_read_back()
    {
        // Not a wider decimal: ClickHouse swaps the halves of a 128-bit partition value.
        var schema =
            Columns(DataType.Boolean, DataType.Integer, DataType.Double, DataType.Decimal(12, 3), DataType.Date, DataType.Timestamp);

        _table.Write(
            TestTable.Batch(schema, [0, true, -7, 1.5, -1500, 19_782, 1_709_251_199_120_000], [1, .. new object?[6]]),
            CommitMode.Create,
            [.. schema.Skip(1).Select(column => column.Name)]);

        const string Nulls = "1|NULL|NULL|NULL|NULL|NULL|NULL";
        Assert.Equal(
            ["0|true|-7|1.5|-1.500|2024-02-29|2024-02-29 23:59:59.120000", Nulls], Chdb.Read(_table.Folder, clauses: "ORDER BY id").Lines);
        Assert.Equal(["0|true|-7|1.5|-1.500|2024-02-29|2024-02-29 23:59:59.12", Nulls], _table.Lines());
    }

    [Fact]
    public void Many_partitions_are_written_as_the_buffer_fills()
    {
        var schema = Columns(DataType.Long);
        var transaction = _table.Begin(CommitMode.Create, schema, "c0");
        using var writer = new DataFileWriter(_table.Location, schema, ["c0"]) { BufferBytes = 50_000 };

        foreach (var ids in Enumerable.Range(0, 300).Chunk(100))
            writer.Write(TestTable.Batch(schema, [.. ids.Select(id => new object?[] { id, id % 80 })]));
        var publishedEarly = _table.FilesOnDisk.Count(file => file.EndsWith(".parquet", StringComparison.Ordinal));
        transaction.Commit(writer.Finish(), new CommitDetails());

        Assert.Equal(3 * (80 - 64), publishedEarly);
        Assert.Equal(["300|44850|300"], Chdb.Read(_table.Folder, "count(), sum(id), countIf(id % 80 = c0)").Lines);
    }

    [Fact]
    public void Statistics_hold_only_bounds_that_are_certain()
    {
        var schema = Columns(
            DataType.Double, DataType.Text, DataType.Text, DataType.Decimal(9, 2), DataType.Decimal(38, 0), DataType.Timestamp,
            DataType.Date,
            DataType.Struct(TestTable.Ids), DataType.Array(DataType.Long));

        _table.Write(TestTable.Batch(
            schema,
            [long.MaxValue, 1.0, "\uFFFD", new string('z', 100), -150, Nines, -1, 0, new object[] { 4 }, new object[] { 1 }],
            [-3, double.NaN, "😀", "a", null, 1, 1001, 19_782, null, null]));

        var expected = JsonNode.Parse("""
            {
              "numRecords": 2,
              "minValues": { "id": -3, "c1": "\uFFFD", "c3": -1.50, "c5": "1969-12-31T23:59:59.999Z", "c6": "1970-01-01",
                  "c7": { "id": 4 } },
              "maxValues": { "id": 9223372036854775807, "c1": "😀", "c3": -1.50, "c5": "1970-01-01T00:00:00.002Z",
                  "c6": "2024-02-29", "c7": { "id": 4 } },
              "nullCount": { "id": 0, "c0": 0, "c1": 0, "c2": 0, "c3": 1, "c4": 0, "c5": 0, "c6": 0, "c7": { "id": 1 } }
            }
            """)!;
        Assert.Equal(expected.ToJsonString(), Assert.Single(_table.Snapshot.Files).Stats);
    }

    [Fact]
    public void Statistics_span_all_row_groups_of_a_file()
    {
        using var writer = new DataFileWriter(_table.Location, TestTable.Ids, []);

        foreach (var start in new[] { 5, -70_000, 900_000, 0 })
            writer.Write(TestTable.IdBatch([.. Enumerable.Range(start, 70_000)]));

        var file = Assert.Single(writer.Finish());
        Assert.Equal("""{"numRecords":280000,"minValues":{"id":-70000},"maxValues":{"id":969999},"nullCount":{"id":0}}""", file.Stats);
        Assert.Equal(new FileInfo(Assert.Single(_table.FilesOnDisk)).Length, file.Size);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Abandoned_work_leaves_no_files(bool isFinished)
    {
        var schema = Columns(DataType.Text);
        using (var writer = new DataFileWriter(_table.Location, schema, ["c0"]) { BufferBytes = 1, FileBytes = 100 })
        {
            writer.Write(
                TestTable.Batch(schema, [[0, "open"], .. Enumerable.Range(0, 99).Select(id => new object?[] { id, "50% full" })]));
            Assert.Equal(2, _table.FilesOnDisk.Length);
            if (isFinished)
                DataFileWriter.Delete(_table.Location, writer.Finish());
        }

        Assert.Empty(_table.FilesOnDisk);
    }

    [Fact]
    public void Names_are_made_storable_at_every_depth()
    {
        var nested = DataType.Array(DataType.Struct(new([new("x=1", DataType.TimestampNtz), new("X 1", DataType.Long)])));
        string[] names = ["Unit Price (€)", "a", "A", "a_2", "a", ""];

        var schema = DeltaSchema.Storable(new([.. names.Select(name => new Column(name, DataType.Text)), new("n", nested)]));

        Assert.Equal(["Unit_Price__€_", "a", "A_3", "a_2", "a_4", "C6", "n"], schema.Select(column => column.Name));
        Assert.Equal("array<struct<x_1 timestamp, X_1_2 long>>", schema[6].Type.ToString());
    }

    [Theory]
    [InlineData("no column 'nope'", "nope")]
    [InlineData("cannot be a partition column", "c0")]
    [InlineData("named twice", "id", "ID")]
    public void Impossible_partitioning_is_refused(string reason, params string[] columns) =>
        Assert.Contains(
            reason, Assert.Throws<DeltaException>(() => _table.Begin(CommitMode.Create, Columns(DataType.Binary), columns)).Message);

    public void Dispose() => _table.Dispose();

    private static Schema Columns(params DataType[] types) =>
        new([.. TestTable.Ids, .. types.Select((type, i) => new Column($"c{i}", type))]);
}
