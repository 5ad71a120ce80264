using System.Diagnostics;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;

namespace IngestStudio.Tests.Commands;

/// <summary>Kills the real process with SIGKILL, at 13 seeded moments for each of four kinds of load.</summary>
public sealed class CrashTests : IDisposable
{
    private const int Kills = 13;
    private const int RowsPerLoad = 30_000;

    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("append")]
    [InlineData("overwrite")]
    [InlineData("merge")]
    [InlineData("incremental")]
    public async Task A_killed_load_leaves_the_old_version_or_the_new_and_running_again_is_exact(string kind)
    {
        var (random, model, expected) = (new Random(kind.Length), new List<(long Id, long Round)>(), new List<string>());
        var load = new LoadDefinition
        {
            Source = "raw",
            Target = "t",
            Mode = kind == "incremental" ? WriteMode.Append : Enum.Parse<WriteMode>(kind, ignoreCase: true),
            Key = kind == "merge" ? ["id"] : [],
            NewFilesOnly = kind == "incremental",
            Stream = kind == "incremental" ? new() { SettleSeconds = 0 } : null,
        };
        string[] how = load.NewFilesOnly ? ["--new-files-only", "--settle", "0"] : ["--mode", kind];
        string[] command = ["load", "raw", "t", .. how, .. load.Key.SelectMany(key => new[] { "--key", key })];
        var (writing, interrupted) = (TimeSpan.Zero, 0);
        for (var round = 0; round <= Kills; round++)
        {
            var rows = Enumerable.Range(round * RowsPerLoad / 2, RowsPerLoad).Select(id => (Id: (long)id, Round: (long)round)).ToList();
            _lake.Write(
                load.NewFilesOnly ? $"raw/{round}.csv" : "raw/a.csv",
                $"id,round\nbad row\n{string.Concat(rows.Select(row => $"{row.Id},{row.Round}\n"))}");
            var before = Checksum(model);
            model = kind switch { "overwrite" => rows, "merge" => [.. rows.UnionBy(model, row => row.Id)], _ => [.. model, .. rows] };
            expected.Add(Checksum(model));

            // The first round runs to its end, and shows how long the writing takes.
            TimeSpan? moment = round == 0 ? null : writing * random.NextDouble() * (kind == "merge" ? 2 : 1.1);
            var (run, took) = await OwnThread.RunAsync(() => Run(command, moment));
            writing = round == 0 ? took : writing;
            var found = Checksum(Table.Of(LakeData.Open(_lake["t"], ReadOptions.Detect)).Cells
                .Select(row => (long.Parse(row[0]!), long.Parse(row[1]!))));
            Assert.Contains(found, new[] { before, expected[^1] });
            var outcome = run is null ? null : LoadJob.FindOutcome(load, _lake.Resolver, run.Value);
            var isTold = found == before ? outcome is null : outcome is { RowsLoaded: RowsPerLoad, RowsRejected: 1, Rejects: not null };
            Assert.True(run is null || isTold, $"Round {round}: {outcome}");
            interrupted += found == before ? 1 : 0;

            // A busy machine may have made the first round slow, so the kills come sooner until one is in time.
            writing *= round > 0 && interrupted == 0 ? 0.5 : 1;
            if (found == before || load.NewFilesOnly)
                new LoadJob(load, _lake.Resolver).Run();
        }

        Assert.InRange(interrupted, 1, Kills);
        long?[] versions = [.. Enumerable.Range(0, Kills + 1).Select(version => (long?)version)];
        var sums = Chdb.ReadVersions(_lake.PathOf("t"), versions, "count(), sum(id), sum(id * round)");
        Assert.Equal(expected, sums.Select(result => result.Lines[0]));
        var table = DeltaTable.Load(_lake["t"]);
        var known = table.Files.Select(file => file.Path).Concat(table.Tombstones.Select(file => file.Path));
        Assert.Equal(known.Order(), Directory.GetFiles(_lake.PathOf("t")).Select(Path.GetFileName).Order());
        Assert.Equal(Kills + 1, Directory.GetFiles(_lake.PathOf("t/_rejects")).Length);
    }

    private static string Checksum(IEnumerable<(long Id, long Round)> rows) =>
        rows.Aggregate(
            (Count: 0L, Ids: 0L, Products: 0L),
            (sum, row) => (sum.Count + 1, sum.Ids + row.Id, sum.Products + (row.Id * row.Round)),
            sum => $"{sum.Count}|{sum.Ids}|{sum.Products}");

    /// <summary>Counts from the moment that the run places its marker, since a kill during start-up would test nothing.</summary>
    private (Guid? Run, TimeSpan Writing) Run(string[] command, TimeSpan? killAfter)
    {
        using var process = CommandRun.Start(_lake, command);
        string? marker = null;
        while (marker is null && !process.HasExited)
        {
            Thread.Sleep(1);
            Record.Exception(() => marker = Directory.GetFiles(_lake.PathOf("t/_loads"), "*.run").FirstOrDefault());
        }

        var clock = Stopwatch.StartNew();
        if (killAfter is { } delay)
        {
            Thread.Sleep(delay);
            process.Kill();
        }

        process.WaitForExit();
        return (marker is null ? null : Guid.Parse(Path.GetFileName(marker)[..36]), clock.Elapsed);
    }
}
