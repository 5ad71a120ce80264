using System.Diagnostics;
using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Loads;

namespace IngestStudio.Tests.Commands;

public sealed class WatchTests : IDisposable
{
    private const int Kills = 20;
    private const int Files = 120;
    private const int RowsPerFile = 500;

    private static readonly string[] Watch = ["load", "raw", "t", "--watch", "--json", "--interval", "0.05", "--settle", "0"];

    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public async Task Across_twenty_kills_every_file_is_in_the_table_exactly_once()
    {
        var random = new Random(7);
        for (var round = 0; round < Kills; round++)
        {
            for (var file = round * Files / Kills; file < (round + 1) * Files / Kills; file++)
            {
                var rows = Enumerable.Range(file * RowsPerFile, RowsPerFile).Select(id => $"{id},{file}\n");
                _lake.Write($"raw/{file}.csv", $"id,file\nbad\n{string.Concat(rows)}");
            }

            using var process = CommandRun.Start(_lake, [.. Watch, "--max-files", "1"]);

            // The moments count from a batch, since a kill during start-up would test nothing.
            for (var batches = random.Next(1, 4); batches > 0; batches--)
                Assert.NotNull(await process.StandardOutput.ReadLineAsync());
            await Task.Delay(random.Next(40));
            process.Kill();
            await process.WaitForExitAsync();
        }

        _lake.Write($"raw/{Files}.csv", "id,file\n");
        var rest = await CommandRun.OfAsync(_lake, "load", "raw", "t", "--new-files-only", "--json");
        Assert.Equal(0, rest.Exit);
        const long Rows = Files * RowsPerFile;
        Assert.Equal([$"{Rows}|{Rows}|{Rows * (Rows - 1) / 2}"], Chdb.Read(_lake.PathOf("t"), "count(), uniqExact(id), sum(id)").Lines);
        var rejected = Directory.GetFiles(_lake.PathOf("t/_rejects"))
            .SelectMany(path => Quarantine.Read(_lake[$"t/_rejects/{Path.GetFileName(path)}"]));
        Assert.Equal(Enumerable.Range(0, Files), rejected.Select(row => int.Parse(Path.GetFileNameWithoutExtension(row.File))).Order());
        var table = DeltaTable.Load(_lake["t"]);
        Assert.Equal(
            table.Files.Select(file => file.Path).Concat(table.Tombstones.Select(file => file.Path)).Order(),
            Directory.GetFiles(_lake.PathOf("t")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_watcher_prints_each_batch_refuses_a_second_process_and_stops_cleanly()
    {
        _lake.Write("raw/a.csv", "id\n1\n2\n");
        _lake.Write("raw/b.parquet", "PAR1\0\0\0\0");
        using var process = CommandRun.Start(_lake, Watch);
        Assert.Equal(2, JsonElement.Parse((await process.StandardOutput.ReadLineAsync())!).GetProperty("rowsLoaded").GetInt64());

        var second = await CommandRun.OfAsync(_lake, Watch);
        Assert.Equal(1, second.Exit);
        Assert.Contains("is being loaded into", second.Error);

        await Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExitAsync();
        var said = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.Equal(0, process.ExitCode);
        Assert.Contains("b.parquet was set aside", said);
        Assert.Contains("Stopped after loading 2 rows.", said);
    }

    [Theory]
    [InlineData("--interval", "5")]
    [InlineData("--watch", "--mode", "overwrite")]
    [InlineData("--watch", "--max-files", "0")]
    public async Task Flags_that_do_not_go_together_are_wrong_usage(params string[] flags) =>
        Assert.Equal(2, (await CommandRun.OfAsync(_lake, ["load", "raw", "t", .. flags])).Exit);
}
