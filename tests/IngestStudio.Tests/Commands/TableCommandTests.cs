namespace IngestStudio.Tests.Commands;

public sealed class TableCommandTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public async Task Eight_processes_appending_at_once_lose_and_duplicate_nothing()
    {
        // Two rounds: the first races to create the table, the second across a checkpoint.
        foreach (var round in Enumerable.Range(0, 16).Chunk(8))
        {
            await Task.WhenAll(round.Select(writer =>
            {
                _lake.Write(
                    $"{writer}.csv", "id,writer\n" + string.Concat(Enumerable.Range(100 * writer, 100).Select(id => $"{id},{writer}\n")));
                return RunAsync("load", $"{writer}.csv", "t", "--mode", "append");
            }));
        }

        Assert.Equal(["1600|1600|1599"], Chdb.Read(_lake.PathOf("t"), "count(), uniqExact(id), max(id)").Lines);
        Assert.Equal(16, (await RunAsync("table", "history", "t", "--json")).Json.Count);
    }

    [Fact]
    public async Task A_table_is_merged_compacted_restored_and_vacuumed()
    {
        _lake.Write("a.csv", "id,town\n1,Gent\n2,Cork\n");
        _lake.Write("b.csv", "id,town\n2,Lyon\n3,Bern\n");
        await RunAsync("load", "a.csv", "t");
        Assert.Contains("1 inserted, 1 updated", (await RunAsync("load", "b.csv", "t", "--mode", "merge", "--key", "id")).Output);
        await RunAsync("load", "t", "t", "--mode", "append", "--version-as-of", "0");
        Assert.Contains("Compacted 2 files into 1", (await RunAsync("table", "compact", "t")).Output);
        Assert.Equal(5, (await RunAsync("table", "details", "t", "--json")).Json[0].GetProperty("rows").GetInt32());
        await RunAsync("table", "restore", "t", "--version-as-of", "1");
        Assert.Contains("Deleted 3 files", (await RunAsync("table", "vacuum", "t", "--retain-hours", "0", "--force")).Output);

        Assert.Equal(["1|Gent", "2|Lyon", "3|Bern"], Chdb.Read(_lake.PathOf("t"), clauses: "ORDER BY id").Lines);
    }

    [Theory]
    [InlineData(2, "go together", "load a.csv t --mode merge")]
    [InlineData(2, "takes a time", "table details t --timestamp-as-of 03/04/2025")]
    [InlineData(1, "no Delta table", "table vacuum t")]
    public async Task Mistakes_are_explained(int exit, string reason, string arguments)
    {
        var run = await CommandRun.OfAsync(_lake, arguments.Split(' '));

        Assert.Equal(exit, run.Exit);
        Assert.Contains(reason, run.Error);
    }

    private async Task<CommandRun> RunAsync(params string[] arguments)
    {
        var run = await CommandRun.OfAsync(_lake, arguments);
        Assert.True(run.Exit == 0, run.Error);
        return run;
    }
}
