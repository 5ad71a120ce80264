using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using static IngestStudio.Delta.Tests.TestTable;

namespace IngestStudio.Delta.Tests;

public sealed class MaintenanceTests : IDisposable
{
    private static readonly VacuumOptions Everything = new() { Retention = TimeSpan.Zero, Force = true };

    private readonly TestTable _table = new();

    public MaintenanceTests()
    {
        _table.Write(IdBatch(1));
        _table.Write(IdBatch(2));
    }

    [Fact]
    public void Vacuum_deletes_only_old_data_files_that_no_recent_version_needs()
    {
        _table.Write(IdBatch(3), CommitMode.Overwrite);
        string[] spared = ["_rejects/r.parquet", ".hidden/a.parquet", "notes.txt", "inner/a.parquet", "inner/_delta_log/0.json"];
        foreach (var path in spared.Append("x=1/orphan.parquet"))
            _table.Lake.Write($"table/{path}", "x");
        Array.ForEach(_table.FilesOnDisk, file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-8)));
        _table.Lake.Write("table/being-loaded.parquet", "x");
        var before = _table.FilesOnDisk;

        Assert.Equal("orphan.parquet", Assert.Single(Vacuum(new() { DryRun = true }).Files).Path.Name);
        Assert.Equal(before, _table.FilesOnDisk);
        Vacuum(new());
        Assert.Equal("orphan.parquet", Path.GetFileName(Assert.Single(before.Except(_table.FilesOnDisk))));
        Assert.Contains("168 hours", Assert.Throws<DeltaException>(() => Vacuum(Everything with { Force = false })).Message);
        Assert.Equal(3, Vacuum(Everything).Files.Count);
        Assert.Equal(["3"], _table.Lines());
        Assert.Contains("has been vacuumed", Assert.Throws<DeltaException>(() => Restore(1)).Message);
    }

    [Fact]
    public void Vacuum_looks_into_partition_folders_that_start_with_an_underscore()
    {
        _table.Lake.Write("table/_partition=0/orphan.parquet", "x");
        _table.Lake.Write("table/_change_data/_partition=0/changes.parquet", "x");
        Array.ForEach(_table.FilesOnDisk, file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-8)));

        Assert.Equal("orphan.parquet", Assert.Single(Vacuum(new()).Files).Path.Name);
    }

    [Fact]
    public void Vacuum_refuses_a_table_with_an_unknown_writer_feature()
    {
        _table.LogActions(2, new LogAction(Protocol: new(1, 7, null, ["teleport"])));

        Assert.Contains("teleport", Assert.Throws<DeltaException>(() => Vacuum(Everything)).Message);
    }

    [Fact]
    public void A_cancelled_compaction_leaves_nothing()
    {
        using var cancellation = new CancellationTokenSource();
        var before = _table.FilesOnDisk;
        var location = _table.Location with { Store = new InterruptedStore(_table.Lake.Store, cancellation.Cancel) };

        Assert.ThrowsAny<OperationCanceledException>(() => TableCompaction.Run(location, new TableJob(cancellation.Token)));
        Assert.Equal(before, _table.FilesOnDisk);
    }

    [Theory]
    [InlineData(false, "1 2 3")]
    [InlineData(true, "3")]
    public void A_compaction_lets_appends_through_but_never_brings_back_replaced_rows(bool overwrites, string rows)
    {
        var store =
            new InterruptedStore(_table.Lake.Store, () => _table.Write(IdBatch(3), overwrites ? CommitMode.Overwrite : CommitMode.Append));

        var error = Record.Exception(() => TableCompaction.Run(_table.Location with { Store = store }, new TableJob()));

        Assert.Equal(overwrites, error is CommitException);
        Assert.Equal(rows, string.Join(' ', _table.Lines()));
        Assert.Equal(overwrites ? 3 : 4, Directory.GetFiles(_table.Folder).Length);
    }

    [Theory]
    [InlineData(1, typeof(CommitOutcome.Conflicted))]
    [InlineData(9, typeof(CommitOutcome.Committed))]
    public void A_rewrite_conflicts_only_with_rows_that_it_would_have_looked_at(int appended, Type outcome)
    {
        var rewrite = _table.Begin(CommitMode.Rewrite, Ids);
        var scope = new RowFilter.Compare("id", Relation.Equal, "1");
        var old = new Replacement(rewrite.Read().Skipping(scope).Files) { Scope = scope };
        _table.Write(IdBatch(appended));

        Assert.IsType(outcome, rewrite.Commit([], old, new CommitDetails("DELETE"), default));
    }

    [Fact]
    public void A_restore_conflicts_with_any_commit_that_it_has_not_seen()
    {
        var restore = new DeltaTransaction(_table.Snapshot, DeltaTable.Load(_table.Location, new ReadOptions { Version = 0 }));
        _table.Write(IdBatch(3));

        Assert.IsType<CommitOutcome.Conflicted>(restore.Commit([], new CommitDetails()));
    }

    [Fact]
    public void A_step_that_is_in_the_table_is_not_committed_again_and_its_run_can_be_found()
    {
        var details = new CommitDetails { Markers = [new("stream", 3)], RunId = Guid.NewGuid() };
        _table.Commit(_table.Begin(CommitMode.Append, Ids), IdBatch(3), details);

        Assert.IsType<CommitOutcome.Conflicted>(_table.Commit(_table.Begin(CommitMode.Append, Ids), IdBatch(3), details));
        Assert.Equal(2, TableHistory.FindRun(_table.Location, details.RunId!.Value)?.Version);
        Assert.Null(TableHistory.FindRun(_table.Location, Guid.NewGuid()));
    }

    public void Dispose() => _table.Dispose();

    private VacuumResult Vacuum(VacuumOptions options) => TableVacuum.Run(_table.Location, options, new TableJob());

    private TableChange Restore(long version) => TableRestore.Run(_table.Location, new ReadOptions { Version = version }, new TableJob());

    /// <summary>Lets something happen just before the first file is written.</summary>
    private sealed class InterruptedStore(ILakeStore inner, Action interrupt) : ForwardingStore(inner)
    {
        private Action? _interrupt = interrupt;

        public override IPendingFile Create(LakePath path)
        {
            Interlocked.Exchange(ref _interrupt, null)?.Invoke();
            return base.Create(path);
        }
    }
}
