namespace IngestStudio.Tests.Commands;

public sealed class CommandTests : IDisposable
{
    private const string Ragged = "id;town\r\n1;Åre\r\n2;Gent;x\r\n3;Cork\r\n4;Brno\r\n5;Oslo\r\n";

    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public async Task Inspect_prints_one_line_per_file_and_goes_on_past_a_bad_one()
    {
        _lake.Write("raw/a.bin", [.. Enumerable.Range(1, 200).Select(i => (byte)i)]);
        _lake.Write("raw/deep/b.csv", Ragged);
        var run = await RunAsync("inspect", "raw", "--json");

        Assert.Equal((1, 2), (run.Exit, run.Json.Count));
        Assert.Contains("a.bin: This is not text", run.Error);
        Assert.Equal(
            """
            "format":"csv","encoding":"utf-8","delimiter":";","quote":"\"","escape":"\"","rowTerminator":"\r\n","hasHeader":true,
            "compression":null,"sheet":null,"rowTag":null,"rows":4,"rowsRejected":1,
            "columns":[{"name":"id","type":"long"},{"name":"town","type":"text"}],
            "findings":[{"kind":"too-many-fields","line":3,"byteOffset":17,
            "message":"The row has 3 fields instead of 2.","effect":"rejected"}],
            "findingCounts":{"too-many-fields":1}}
            """.ReplaceLineEndings(""),
            run.Json[1].GetRawText().Split("b.csv\",")[1]);
    }

    [Fact]
    public async Task Load_reports_its_counts_and_takes_overrides()
    {
        _lake.Write("in.txt", "a\tx|b\ty|c\tx\tz|");
        var run = await RunAsync(
            "load", "in.txt", "out", "--json", "--delimiter", @"\t", "--row-terminator", "0x7C", "--header", "false",
            "--partition-by", "C2");

        Assert.Equal(0, run.Exit);
        Assert.StartsWith("""{"rowsRead":3,"rowsLoaded":2,"rowsRejected":1,"rowsFiltered":0,"version":0,""", run.Output);
        Assert.Contains("1 malformed row quarantined in out/_rejects/", run.Error);
        Assert.Equal(["a|x", "b|y"], Chdb.Read(_lake.PathOf("out"), clauses: "ORDER BY C1").Lines);
        Assert.Equal("delta", Assert.Single((await RunAsync("inspect", "out", "--json")).Json).GetProperty("format").GetString());
    }

    [Fact]
    public async Task Repair_mirrors_a_folder_and_one_bad_file_does_not_stop_the_others()
    {
        _lake.Write("raw/a.bin", [.. Enumerable.Range(1, 200).Select(i => (byte)i)]);
        _lake.Write("raw/deep/b.csv", Ragged);
        _lake.Write("raw/empty.csv", "");
        var run = await RunAsync("repair", "raw", "--out", "clean");

        Assert.Equal(1, run.Exit);
        Assert.Equal("id,town\r\n1,Åre\r\n3,Cork\r\n4,Brno\r\n5,Oslo\r\n", File.ReadAllText(_lake.PathOf("clean/deep/b.csv")));
        Assert.EndsWith(",2;Gent;x", File.ReadAllLines(_lake.PathOf("clean/deep/b.rejects.csv"))[1]);
        Assert.Empty(File.ReadAllBytes(_lake.PathOf("clean/empty.csv")));
    }

    [Fact]
    public async Task A_recipe_file_is_applied()
    {
        _lake.Write("in.csv", Ragged);
        _lake.Write("recipe.json", """{ "formatVersion": 1, "steps": [{ "remedy": "mergeSurplus", "column": "town" }] }""");
        await RunAsync("repair", "in.csv", "--out", "out.csv", "--recipe", "recipe.json");
        Assert.Equal("2,Gent;x", File.ReadAllLines(_lake.PathOf("out.csv"))[2]);
    }

    [Theory]
    [InlineData(1, "none.csv: no such file", "load", "none.csv", "out")]
    [InlineData(1, "in.csv, line 3: The row has 3 fields", "load", "in.csv", "out", "--on-bad-rows", "fail")]
    [InlineData(2, "--mode must be one of error, append", "load", "in.csv", "out", "--mode", "sideways")]
    [InlineData(2, "'klingon' is not a known encoding", "inspect", "in.csv", "--encoding", "klingon")]
    [InlineData(2, "--out", "repair", "in.csv")]
    [InlineData(2, "--help", "lode")]
    public async Task A_failure_exits_1_and_wrong_usage_2(int exit, string message, params string[] arguments)
    {
        _lake.Write("in.csv", Ragged);
        var run = await RunAsync(arguments);
        Assert.Equal((exit, ""), (run.Exit, run.Output));
        Assert.Contains(message, run.Error);
    }

    private Task<CommandRun> RunAsync(params string[] arguments) => CommandRun.OfAsync(_lake, arguments);
}
