using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using static IngestStudio.Delta.Tests.TestTable;

namespace IngestStudio.Delta.Tests;

/// <summary>Tables whose later versions come from other writers.</summary>
public sealed class ForeignTableTests : IDisposable
{
    private readonly TestTable _table = new();

    public ForeignTableTests() => _table.Write(IdBatch(1));

    [Fact]
    public void Only_a_folder_with_a_commit_is_a_table()
    {
        _table.Lake.Write("other/_delta_log/notes.json", "{}");

        Assert.True(DeltaTable.IsTable(_table.Location));
        Assert.All(
            ["other", "other/_delta_log/notes.json", "nothing", "*.csv", ""], path => Assert.False(DeltaTable.IsTable(_table.Lake[path])));
    }

    [Theory]
    [InlineData("""{"protocol":{"minReaderVersion":4,"minWriterVersion":7}}""", "reader version 4")]
    [InlineData("""{"protocol":{"minReaderVersion":3,"minWriterVersion":7,"readerFeatures":["teleport"]}}""", "teleport")]
    [InlineData("""{"add":{"path":"a","si""", "line 1 of _delta_log/00000000000000000001.json is damaged")]
    [InlineData("""{"add":{"size":1}}""", "is damaged")]
    public void What_cannot_be_read_is_refused_by_name(string action, string reason)
    {
        _table.Log(1, action);

        Assert.Contains(reason, Assert.Throws<DeltaException>(() => _table.Snapshot).Message);
    }

    [Fact]
    public void Column_mapping_stops_writers_only_when_it_is_on()
    {
        _table.Log(1, """{"protocol":{"minReaderVersion":2,"minWriterVersion":5}}""", """{"somethingNew":{}}""");
        Assert.Equal(["1"], _table.Lines());

        _table.Log(2, Metadata("""{"delta.columnMapping.mode":"name"}"""));
        Assert.Contains("columnMapping", Assert.Throws<DeltaException>(() => _table.Write(IdBatch(2))).Message);
    }

    [Theory]
    [InlineData("""{"delta.constraints.positive":"id > 0"}""", "{}", "checkConstraints (positive: id > 0)")]
    [InlineData("{}", """{"delta.invariants":"x"}""", "invariants (column id)")]
    [InlineData("{}", """{"delta.generationExpression":"1"}""", "generatedColumns (column id)")]
    [InlineData("{}", """{"delta.identity.start":1}""", "identityColumns (column id)")]
    [InlineData("""{"delta.appendOnly":"true"}""", "{}", "append-only")]
    public void A_table_whose_rules_we_cannot_keep_is_read_but_not_written(string configuration, string columnMetadata, string reason)
    {
        var begunEarlier = _table.Begin(CommitMode.Overwrite, Ids);
        _table.Log(1, Metadata(configuration, columnMetadata));

        Assert.Equal(["1"], _table.Lines());
        Assert.Contains(reason, Assert.Throws<DeltaException>(() => _table.Begin(CommitMode.Overwrite, Ids)).Message);
        Assert.Contains(reason, Assert.Throws<DeltaException>(() => _table.Commit(begunEarlier, IdBatch(2))).Message);
    }

    [Fact]
    public void A_new_column_keeps_comments_and_settings()
    {
        _table.Log(1, Metadata("""{"owner":"sales"}""", """{"comment":"the key"}"""));

        _table.Write(Batch(new([.. Ids, new("day", DataType.Date)]), [2, 0]));

        Assert.Equal(("theirs", "sales"), (_table.Snapshot.Metadata.Id, _table.Snapshot.Metadata.Setting("owner")));
        Assert.Contains("the key", _table.Snapshot.Metadata.SchemaString);
    }

    [Fact]
    public void A_version_without_a_schema_does_not_spoil_later_ones()
    {
        _table.Log(1, """{"metaData":{"id":"theirs","partitionColumns":[]}}""");
        _table.Log(2, Metadata("{}"));

        Assert.Equal(["1"], _table.Lines());
    }

    [Fact]
    public void A_gap_in_the_log_is_an_error()
    {
        _table.Log(2, "{}");
        Assert.Contains("version 1 is missing", Assert.Throws<DeltaException>(() => _table.Snapshot).Message);

        _table.Lake.Write($"table/_delta_log/{1:D20}.checkpoint.parquet", "cut short");
        Assert.Contains("checkpoint.parquet", Assert.Throws<DeltaException>(() => _table.Snapshot).Message);
    }

    [Fact]
    public void A_vanished_data_file_is_an_error()
    {
        var name = _table.Snapshot.Files[0].Path;
        File.Delete(Path.Join(_table.Folder, name));

        Assert.Contains(name, Assert.Throws<ReadException>(_table.Lines).Message);
    }

    [Theory]
    [InlineData("1E-8", 8, "0.00000001")]
    [InlineData("-12.5", 2, "-12.50")]
    [InlineData("", 2, null)]
    public void Decimal_partition_values_are_read_exactly(string text, int scale, string? expected)
    {
        var file = new AddFile("f", 1, new Dictionary<string, string?> { ["p"] = text });

        var value = PartitionValue.Parse(_table.Location, file, new("p", DataType.Decimal(12, scale)), "p");

        Assert.Equal(expected, ValueText.Format(value, 0));
    }

    public void Dispose() => _table.Dispose();

    private static string Metadata(string configuration, string columnMetadata = "{}")
    {
        var schema = JsonSerializer.Serialize(
            $$"""{"type":"struct","fields":[{"name":"id","type":"long","nullable":true,"metadata":{{columnMetadata}} }]}""");
        return $$"""{"metaData":{"id":"theirs","schemaString":{{schema}},"partitionColumns":[],"configuration":{{configuration}} } }""";
    }
}
