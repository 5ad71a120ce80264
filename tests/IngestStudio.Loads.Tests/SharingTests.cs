using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Sharing;

namespace IngestStudio.Loads.Tests;

/// <summary>Coordinator and workers in one process, with only their JSON between them.</summary>
public sealed class SharingTests : LoadTest
{
    private const int RowCount = 6000;

    public SharingTests() => Lake.Write("raw/a.csv", "id,day,note\n" + string.Concat(Enumerable.Range(1, RowCount)
        .Select(id => id % 1000 == 0 ? "bad row\n" : $"{id},{id % 3},\"one\ntwo, {id}\"\n")));

    [Theory]
    [InlineData(WriteMode.Append)]
    [InlineData(WriteMode.Merge)]
    public void Workers_give_the_same_table_counts_and_rejects_as_one_process(WriteMode mode)
    {
        var load = Load with
        {
            Mode = mode,
            Key = mode == WriteMode.Merge ? ["id"] : [],
            PartitionBy = ["day"],
            Steps = [new(StepKind.Filter) { Expression = "id % 10 <> 1" }],
        };
        var alone = Run(load with { Target = "gold/alone" });
        Worker[] workers = [new("a", Lake.Resolver), new("b", Lake.Resolver)];
        var shared = Shared(load, workers).Run();

        Assert.All(workers, worker => Assert.True(worker.Answers > 0));
        Assert.Equal(Counts(alone), Counts(shared));
        Assert.Equal(Quarantine.Read(Lake[alone.Rejects!]), Quarantine.Read(Lake[shared.Rejects!]));
        Assert.Equal(Table.Of(LakeData.Open(Lake["gold/alone"], ReadOptions.Detect)).Rows.Order(), Loaded.Rows.Order());
        AssertNothingIsLeftOver();
    }

    [Fact]
    public void A_lost_workers_slices_are_read_again_and_its_files_removed()
    {
        var result = Shared(Load, new("a", Lake.Resolver) { IsLost = true }, new("b", Lake.Resolver)).Run();

        Assert.Contains("The worker a was lost, and its slices were read again.", result.Warnings);
        Assert.Equal(["5994|5994"], Chdb.Read(Lake.PathOf("gold/t"), "count(), uniqExact(id)").Lines);
        AssertNothingIsLeftOver();
    }

    [Fact]
    public void A_worker_that_ends_a_slice_after_the_load_has_ended_leaves_no_file()
    {
        var late = new Worker("a", Lake.Resolver) { IsLost = true };
        Shared(Load, late).Run();

        late.ReadLastAgain();

        AssertNothingIsLeftOver();
    }

    [Fact]
    public void A_run_that_is_taken_over_after_it_made_its_table_has_succeeded()
    {
        var run = Guid.NewGuid();
        new LoadJob(Load, Lake.Resolver) { RunId = run }.Run();

        var again = new LoadJob(Load, Lake.Resolver) { RunId = run, IsRepeat = true }.Run();

        Assert.Equal((5994, 0), (again.RowsLoaded, again.Version));
    }

    [Fact]
    public void A_worker_with_a_lake_of_its_own_takes_no_part()
    {
        using var other = new TempLake();
        other.Write("raw/a.csv", File.ReadAllBytes(Lake.PathOf("raw/a.csv")));
        var result = Shared(Load, new Worker("a", other.Resolver)).Run();

        Assert.Contains(result.Warnings, warning => warning.Contains("is not the coordinator's folder"));
        Assert.Equal(5994, Loaded.Cells.Count);
        Assert.False(Directory.Exists(other.PathOf("gold")));
    }

    [Fact]
    public void A_workers_error_is_the_one_that_a_single_process_gives()
    {
        var strict = Load with { OnBadRows = BadRowPolicy.Fail };
        Assert.Equal(
            Assert.Throws<ReadException>(() => Run(strict)).Message,
            Assert.Throws<ReadException>(() => Shared(strict, new Worker("a", Lake.Resolver)).Run()).Message);
        Assert.False(Directory.Exists(Lake.PathOf("gold/t")));
    }

    [Fact]
    public void A_coordinator_that_only_seemed_dead_cannot_commit_after_the_one_that_took_over()
    {
        var (load, run) = (Load with { Mode = WriteMode.Append }, Guid.NewGuid());
        var stalled = LakeResolver.Within(new BeforeCommit(Lake.Store, () =>
            new LoadJob(load, Lake.Resolver) { RunId = run, IsRepeat = true }.Run()));

        Assert.Contains("the same run", Assert.Throws<LoadException>(() => new LoadJob(load, stalled) { RunId = run }.Run()).Message);
        var again = new LoadJob(load, Lake.Resolver) { RunId = run, IsRepeat = true }.Run();
        Assert.Equal((5994, 0, 6), (Loaded.Cells.Count, again.Version, Quarantine.Read(Lake[again.Rejects!]).Count()));
    }

    private LoadJob Shared(LoadDefinition load, params Worker[] workers) =>
        new(load, Lake.Resolver) { Crew = new Crew(workers), SliceBytes = 10_000 };

    private void AssertNothingIsLeftOver() => Assert.Equal(
        DeltaTable.Load(Lake["gold/t"]).Files.Count + 2,
        Directory.GetFiles(Lake.PathOf("gold/t"), "*", SearchOption.AllDirectories).Length);

    private sealed record Crew(IReadOnlyList<ISliceWorker> Workers) : ISliceCrew;

    private sealed class Worker(string name, ILakeResolver resolver) : ISliceWorker
    {
        private readonly SliceServer _server = new(resolver, options => options);
        private int _answers;
        private string? _last;

        public string Name => name;

        public int Cores => 2;

        public int Answers => _answers;

        /// <summary>Does the work, but its answer never arrives.</summary>
        public bool IsLost { get; init; }

        public void ReadLastAgain() => _server.Read(_last!, CancellationToken.None);

        public string Read(string request, CancellationToken cancellation)
        {
            _last = request;
            var answer = _server.Read(request, cancellation);
            Interlocked.Add(ref _answers, answer.Contains("\"counts\"") ? 1 : 0);
            return IsLost ? throw new IOException() : answer;
        }
    }

    private sealed class BeforeCommit(ILakeStore inner, Action act) : ForwardingStore(inner)
    {
        public override IPendingFile Create(LakePath path)
        {
            if (path.Parent.Name == "_delta_log")
                act();
            return base.Create(path);
        }
    }
}
