using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;
using static IngestStudio.Delta.Tests.TestTable;

namespace IngestStudio.Delta.Tests;

public sealed class CommitTests : IDisposable
{
    private static readonly Schema Named = new([.. Ids, new("name", DataType.Text)]);

    private readonly TestTable _table = new();

    [Fact]
    public void Every_version_reads_back_through_appends_new_columns_and_an_overwrite()
    {
        _table.Write(IdBatch(1), CommitMode.Create);
        _table.Write(Batch(Named, [2, "two"]));
        var evolved = _table.Lines();
        _table.Write(Batch(Named, [3, "three"]), CommitMode.Overwrite, "name");

        Assert.Equal(["1|NULL", "2|two"], evolved);
        Assert.Equal(evolved, Chdb.Read(_table.Folder, clauses: "ORDER BY id", version: 1).Lines);
        Assert.Equal(["3|three"], Chdb.Read(_table.Folder).Lines);
        Assert.Equal(["3|three"], _table.Lines());
    }

    [Fact]
    public void The_history_tells_who_wrote_how_much()
    {
        var details = new CommitDetails(User: "loader") { Metrics = new Dictionary<string, long> { ["numRejectedRows"] = 4 } };

        _table.Commit(_table.Begin(CommitMode.Append, Ids), IdBatch(1, 2, 3), details);

        var info = JsonNode.Parse(File.ReadLines(Path.Join(_table.Folder, "_delta_log", $"{0:D20}.json")).First())!["commitInfo"]!;
        Assert.Equal("WRITE loader Append", $"{info["operation"]} {info["userName"]} {info["operationParameters"]!["mode"]}");
        Assert.Equal("3 4", $"{info["operationMetrics"]!["numOutputRows"]} {info["operationMetrics"]!["numRejectedRows"]}");
    }

    [Fact]
    public async Task Writers_racing_to_create_and_append_lose_and_duplicate_nothing()
    {
        var first = Enumerable.Range(0, 8).Select(_ => _table.Begin(CommitMode.Append, Ids)).ToList();

        await Task.WhenAll(first.Select((transaction, writer) => Task.Factory.StartNew(
            () =>
            {
                Assert.IsType<CommitOutcome.Committed>(_table.Commit(transaction, IdBatch(writer * 4)));
                for (var i = 1; i < 4; i++)
                    _table.Write(IdBatch((writer * 4) + i));
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.Equal(31, _table.Snapshot.Version);
        Assert.Equal(Enumerable.Range(0, 32).Select(id => $"{id}"), Chdb.Read(_table.Folder, clauses: "ORDER BY id").Lines);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_table_that_was_deleted_or_made_anew_takes_no_commit_meant_for_the_old_one(int newVersions)
    {
        _table.Write(IdBatch(1));
        _table.Write(IdBatch(2));
        var (old, late) = (_table.Snapshot, _table.Begin(CommitMode.Append, Ids));
        Directory.Delete(_table.Folder, recursive: true);
        for (var version = 0; version < newVersions; version++)
            _table.Write(Batch(Named, [10 + version, "new"], [20 + version, "new"]));

        Assert.Contains("deleted, renamed or made anew", Assert.IsType<CommitOutcome.Conflicted>(_table.Commit(late, IdBatch(3))).Reason);
        Assert.Equal(newVersions - 1, new DeltaLog(_table.Location).List().Newest);
        Assert.Equal(newVersions == 0 ? null : Named, DeltaTable.Refresh(old, CancellationToken.None)?.Schema);
    }

    [Fact]
    public void Of_two_writers_that_set_properties_the_later_does_not_undo_the_earlier()
    {
        _table.Write(IdBatch(1));
        var (first, second) = (Setting("first"), Setting("second"));

        Assert.IsType<CommitOutcome.Committed>(first.Commit([], new CommitDetails(), CancellationToken.None));
        Assert.IsType<CommitOutcome.Conflicted>(second.Commit([], new CommitDetails(), CancellationToken.None));
        Assert.Equal("on", _table.Snapshot.Metadata.Setting("first"));

        DeltaTransaction Setting(string name) =>
            new(_table.Location, _table.Snapshot, CommitMode.Append, Ids, [], new Dictionary<string, string?> { [name] = "on" });
    }

    [Fact]
    public void The_history_ends_where_the_log_is_cleaned_meanwhile()
    {
        for (var id = 0; id < 3; id++)
            _table.Write(IdBatch(id));
        var history = TableHistory.Read(_table.Location);
        File.Delete(_table.LogFile(0));

        Assert.Equal([2, 1], history.Select(commit => commit.Version));
    }

    [Fact]
    public void Only_one_writer_creates_a_table()
    {
        var late = _table.Begin(CommitMode.Create, Ids);
        _table.Write(IdBatch(1));

        AssertConflict("created the table", _table.Commit(late, IdBatch(2)));
    }

    [Fact]
    public void An_overwrite_conflicts_with_rows_it_has_not_seen()
    {
        _table.Write(IdBatch(1));
        var late = _table.Begin(CommitMode.Overwrite, Ids);
        _table.Write(IdBatch(2));

        AssertConflict("changed the rows", _table.Commit(late, IdBatch(3)));
        Assert.Equal(["1", "2"], _table.Lines());
    }

    [Fact]
    public void An_append_conflicts_with_a_change_of_columns()
    {
        _table.Write(IdBatch(1));
        var late = _table.Begin(CommitMode.Append, Ids);
        _table.Write(Batch(Named, [2, "two"]));

        AssertConflict("changed the columns", _table.Commit(late, IdBatch(3)));
    }

    [Fact]
    public void An_application_cannot_commit_the_same_step_twice()
    {
        var (one, other) = (_table.Begin(CommitMode.Append, Ids), _table.Begin(CommitMode.Append, Ids));
        var details = new CommitDetails { Markers = [new AppTransaction("nightly", 7)] };
        _table.Commit(one, IdBatch(1), details);

        AssertConflict("'nightly'", _table.Commit(other, IdBatch(1), details));
        Assert.Equal(7, _table.Snapshot.Markers["nightly"].Version);
    }

    [Fact]
    public void An_append_cannot_strand_existing_files()
    {
        _table.Write(Batch(Named, [1, "one"]));

        Assert.Contains("name would be dropped", Refusal(Ids));
        Assert.Contains("id would change from long to text", Refusal(new([new("id", DataType.Text), Named[1]])));
        Assert.Contains("added as NOT NULL", Refusal(new([.. Named, new("more", DataType.Text, IsNullable: false)])));
        Assert.Contains("cannot store", Refusal(new([.. Named, new("a b", DataType.Text)])));
        Assert.Contains("partitioned by []", Refusal(Named, "name"));

        string Refusal(Schema schema, params string[] by) =>
            Assert.Throws<DeltaException>(() => _table.Begin(CommitMode.Append, schema, by)).Message;
    }

    [Theory]
    [InlineData(false, typeof(CommitOutcome.Committed))]
    [InlineData(true, typeof(CommitOutcome.Unknown))]
    public void A_commit_whose_answer_is_lost_is_never_reported_as_failed(bool staysDown, Type outcome)
    {
        var location = _table.Location with { Store = new AnswerLosingStore(_table.Lake.Store, staysDown) };

        Assert.IsType(outcome, new DeltaTransaction(location, null, CommitMode.Append, Ids, []).Commit([], new CommitDetails()));
        Assert.Equal(0, _table.Snapshot.Version);
    }

    public void Dispose() => _table.Dispose();

    private static void AssertConflict(string reason, CommitOutcome outcome) =>
        Assert.Contains(reason, Assert.IsType<CommitOutcome.Conflicted>(outcome).Reason);

    private sealed class AnswerLosingStore(ILakeStore inner, bool staysDown) : ForwardingStore(inner)
    {
        private bool _hasWritten;

        public override LakeEntry? Find(LakePath path) =>
            _hasWritten && staysDown ? throw new LakeException(LakeFault.Storage, "No connection.") : base.Find(path);

        public override IPendingFile Create(LakePath path)
        {
            _hasWritten = true;
            return new Pending(base.Create(path));
        }

        private sealed class Pending(IPendingFile file) : IPendingFile
        {
            public Stream Content => file.Content;

            public bool TryPublish() => file.TryPublish() ? throw new LakeException(LakeFault.Storage, "No answer.") : false;

            public void Replace(string? expectedVersion = null) => file.Replace(expectedVersion);

            public void Dispose() => file.Dispose();
        }
    }
}
