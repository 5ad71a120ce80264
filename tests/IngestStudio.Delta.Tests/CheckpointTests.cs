using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using static IngestStudio.Delta.Tests.TestTable;

namespace IngestStudio.Delta.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly Schema Adds = new([new("add", Struct(
        new("path", DataType.Text), new("size", DataType.Long), new("stats_parsed", Struct(new Column("numRecords", DataType.Long)))))]);

    private static readonly Schema Head = new(
    [
        new("protocol", Struct(new("minReaderVersion", DataType.Integer), new("minWriterVersion", DataType.Integer))),
        new("metaData",
            Struct(new("id", DataType.Text), new("schemaString", DataType.Text), new("partitionColumns", DataType.Array(DataType.Text)))),
        new("sidecar", Struct(new Column("path", DataType.Text))),
    ]);

    private readonly TestTable _table = new();

    [Fact]
    public void The_tenth_commit_writes_a_checkpoint_that_can_replace_the_log()
    {
        _table.Commit(_table.Begin(CommitMode.Append, Ids), IdBatch(0), new CommitDetails { Markers = [new("stream", 4)] });
        _table.Write(IdBatch(1), CommitMode.Overwrite);
        AppendUpTo(11);
        foreach (var version in Enumerable.Range(0, 10))
            File.Delete(_table.LogFile(version));

        var snapshot = _table.Snapshot;
        Assert.Equal((FeatureGate.Default, 4, 1), (snapshot.Protocol, snapshot.Markers["stream"].Version, snapshot.Tombstones.Count));
        Assert.Equal("""{"version":10,"size":14}""", File.ReadAllText(Path.Join(_table.Folder, "_delta_log/_last_checkpoint")));
        Assert.Equal(["11|66"], Chdb.Read(_table.Folder, "count(), sum(id)").Lines);
        Assert.Equal(11, _table.Lines().Count);
        var refusal = Assert.Throws<DeltaException>(() => DeltaTable.Load(_table.Location, new ReadOptions { Version = 3 }));
        Assert.Contains("the next that can be read is 10", refusal.Message);
    }

    [Fact]
    public void Expired_log_files_go_up_to_a_checkpoint_and_what_is_left_can_be_read()
    {
        AppendUpTo(24);
        foreach (var version in Enumerable.Range(0, 15))
            File.SetLastWriteTimeUtc(_table.LogFile(version), DateTime.UtcNow.AddDays(-31));

        LogCleanup.Run(_table.Snapshot, DateTimeOffset.UtcNow, CancellationToken.None);
        Assert.Equal(Enumerable.Range(10, 15), DeltaTable.List(_table.Location).Commits.Select(commit => (int)commit.Version));
        Assert.Equal(["11", "25"], Chdb.ReadVersions(_table.Folder, [10, null], "count()").Select(result => result.Lines[0]));
    }

    [Fact]
    public void Damaged_incomplete_and_misnamed_checkpoints_are_passed_over()
    {
        AppendUpTo(12);
        File.WriteAllText(_table.LogFile(11, "checkpoint.parquet"), "cut short");
        _table.WriteParquet($"_delta_log/{12:D20}.checkpoint.0000000001.0000000002.parquet", HeadRows());
        _table.Lake.Write("table/_delta_log/_last_checkpoint", """{"version":99,"size":1}""");
        File.Delete(_table.LogFile(0));

        Assert.Equal(13, _table.Lines().Count);
    }

    [Theory]
    [InlineData("parts")]
    [InlineData("json")]
    [InlineData("parquet")]
    public void A_checkpoint_in_several_files_is_read_whole(string kind)
    {
        var file = _table.WriteParquet("a.parquet", IdBatch(1, 2));
        var adds = Batch(Adds, [new object?[] { file.Path, file.Size, new object[] { 2 } }], [new object?[] { "", 0, null }]);
        var name = $"_delta_log/{7:D20}.checkpoint";
        _table.WriteParquet(kind == "parts" ? $"{name}.0000000002.0000000002.parquet" : "_delta_log/_sidecars/s 1.parquet", adds);
        if (kind == "json")
        {
            LogAction[] actions =
                [new(Protocol: new(1, 2)), new(MetaData: new("t", SchemaJson.Format(Ids, null), [])), new(Sidecar: new("s%201.parquet"))];
            var lines = actions.Select(action => JsonSerializer.Serialize(action, LogJson.Default.LogAction));
            _table.Lake.Write(
                $"table/{name}.{Guid.NewGuid()}.json", string.Join('\n', ["""{"checkpointMetadata":{"version":7}}""", .. lines]));
        }
        else
        {
            _table.WriteParquet(
                kind == "parts" ? $"{name}.0000000001.0000000002.parquet" : $"{name}.{Guid.NewGuid()}.parquet",
                HeadRows(kind == "parts" ? null : "s%201.parquet"));
        }

        Assert.Equal(["1", "2"], _table.Lines());
        Assert.Equal((7, 2), (_table.Snapshot.Version, new TableDetails(_table.Snapshot).Rows));
    }

    public void Dispose() => _table.Dispose();

    private static DataType Struct(params Column[] fields) => DataType.Struct(new(fields));

    private static ColumnBatch HeadRows(string? sidecar = null) => Batch(
        Head,
        [new object[] { 1, 2 }, null, null],
        [null, new object[] { "t", SchemaJson.Format(Ids, null), Array.Empty<object>() }, null],
        [null, null, sidecar is null ? null : new object[] { sidecar }]);

    private void AppendUpTo(int last)
    {
        for (var version = (int)(DeltaTable.TryLoad(_table.Location)?.Version ?? -1) + 1; version <= last; version++)
            _table.Write(IdBatch(version));
    }
}
