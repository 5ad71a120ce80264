using IngestStudio.Lake;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests;

/// <summary>Someone else acts on a load's table or folder between two of its steps.</summary>
public sealed class OverlapTests : LoadTest
{
    private static readonly LoadDefinition Append = Load with { Mode = WriteMode.Append };

    [Fact]
    public void Progress_is_read_while_the_runner_replaces_the_checkpoint()
    {
        Lake.Write("raw/a.csv", "id\n1\n");
        Run(NewFiles);
        Lake.Write("raw/b.csv", "id\n2\n");

        var progress = StreamJob.ReadProgress(NewFiles, Before(path => path.Parent.Parent.Name == "streams", () => Run(NewFiles)));

        Assert.Equal(2, progress.RowsLoaded);
    }

    [Fact]
    public void Loaded_files_may_be_archived_while_others_still_wait()
    {
        for (var id = 0; id < 3; id++)
            File.SetLastWriteTimeUtc(Lake.PathOf($"{Lake.Write($"raw/{id}.csv", $"id\n{id}\n").Path}"), new DateTime(2020, 1, 1 + id));
        var archiving = Before(path => path.Name == $"{1:D20}.json", () => File.Delete(Lake.PathOf("raw/0.csv")));

        new LoadJob(NewFiles with { Stream = new() { SettleSeconds = 0, MaxFilesPerBatch = 1 } }, archiving).Run();

        Assert.Equal(("0 1 2", false), (Rows, File.Exists(Lake.PathOf("raw/0.csv"))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_a_batch_left_when_it_died_on_another_machine_goes_once_it_is_repeated(bool wasLastOfRun)
    {
        Lake.Write("raw/a.csv", "id,item\n1,tent\n2,mug,spare\n3,mat\n4,lamp\n");
        var batch = StreamPlace.Open(NewFiles, Lake.Resolver, CancellationToken.None).Folder.NewBatchId();
        var (again, other) = (Guid.CreateVersion7(), Guid.CreateVersion7());
        foreach (var run in new[] { wasLastOfRun ? again : batch, other })
        {
            Lake.Write($"gold/t/part-left-{run}.parquet", "PAR1");
            Lake.Write($"gold/t/_loads/{run}.v1.run", "elsewhere\n1");
            Lake.Write($"gold/t/{Quarantine.PathOf(run)}", "{}");
        }

        var result = new LoadJob(NewFiles, Lake.Resolver) { RunId = again }.Run();

        Assert.Equal((3, 1, 0), Counts(result));
        Assert.Equal((1, 3, 2), (Files("part-left-*").Length, Files($"*{other}*").Length, Files("*.jsonl").Length));
    }

    [Fact]
    public void A_running_load_is_not_taken_for_dead_because_the_stores_clock_is_behind()
    {
        Lake.Write("raw/a.csv", "id\n1\n");
        var overtaken = Before(path => path.Name.EndsWith(".parquet", StringComparison.Ordinal), () =>
        {
            File.SetLastWriteTimeUtc(Files("*.run").Single(), DateTime.UtcNow.AddDays(-1));
            Run(Append);
        });

        new LoadJob(Append, overtaken).Run();

        Assert.Equal("1 1", Rows);
    }

    private string[] Files(string pattern) => Directory.GetFiles(Lake.PathOf("gold/t"), pattern, SearchOption.AllDirectories);

    private ILakeResolver Before(Func<LakePath, bool> when, Action meddle) =>
        LakeResolver.Within(new MeddledStore(Lake.Store, when, meddle));
}
