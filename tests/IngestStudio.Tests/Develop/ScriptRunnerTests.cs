using IngestStudio.Components.Grid;
using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Scripts;
using IngestStudio.Runs;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Develop;

public sealed class ScriptRunnerTests : ServerTest
{
    private string[] Spooled => Directory.GetFiles(Home.PathOf("results"), "*.parquet", SearchOption.AllDirectories);

    [Fact]
    public async Task A_large_result_is_paged_from_a_file_that_goes_with_its_output()
    {
        await using var studio = await StartAsync();
        var output = await studio.RunAsync("SELECT i, 'r' || i AS t, -i AS n FROM range(100000) r(i)");

        Assert.Equal(100_000, Assert.Single(output.Results).RowCount);
        foreach (var (row, rows) in new[] { (0, 2), (16_380, 9), (30_000, 20_000), (99_999, 1) })
            Assert.Equal(Enumerable.Range(row, rows).Select(i => $"r{i}|{-i}"), await output.LinesAsync(new GridWindow(row, rows, 1, 2)));
        Assert.Single(Spooled);
        output.Dispose();
        Assert.Empty(Spooled);
    }

    [Fact]
    public async Task Values_come_back_from_the_file_as_they_were()
    {
        await using var studio = await StartAsync();
        using var output = await studio.RunAsync("""
            SELECT NULL AS a, '' AS b, 1.50 AS c, DATE '2025-03-04' AS d, [{'x': 1}, NULL] AS "e.f", MAP {'k': [2]} AS g, 7::TINYINT AS h
            """);
        Assert.Equal(["""null||1.50|2025-03-04|[{"x":1},null]|{"k":[2]}|7"""], await output.LinesAsync());
        using var none = await studio.RunAsync("SELECT 1 AS a WHERE false");
        Assert.Empty(await none.LinesAsync());
    }

    [Fact]
    public async Task A_result_that_fails_midway_leaves_no_file_and_results_past_the_limit_are_only_counted()
    {
        await using var studio = await StartAsync();
        using var failed = await studio.RunAsync("SELECT if(i < 900000, i, error('late')) FROM range(1000000) r(i)");
        Assert.Contains("late", failed.Error!.Text);
        Assert.Empty(Spooled);

        using var many = await studio.RunAsync(string.Concat(Enumerable.Repeat("SELECT 1;", QueryOutput.MaxResults + 1)));
        Assert.Equal(QueryOutput.MaxResults, Spooled.Length);
        Assert.Contains("not shown", Assert.Single(many.Messages.OfType<ScriptWarning>()).Text);
    }

    [Fact]
    public async Task What_a_dead_server_left_is_removed_and_a_living_servers_files_are_not()
    {
        Home.Write("results/dead/left.parquet", "x");
        await using var studio = await StartAsync();
        Assert.Empty(Spooled);
        using var output = await studio.RunAsync("SELECT 5");
        await using var second = await StartAsync();
        Assert.Equal(["5"], await output.LinesAsync());
    }

    [Fact]
    public async Task Saved_choices_apply()
    {
        await using var studio = await StartAsync();
        Lake.Write("raw/codes.csv", "a,b\n1,2\n");
        studio.Get<Reading.ReadRules>().Save(Lake["raw/codes.csv"].Path, new ReadOptions { HasHeader = false });
        using var output = await studio.RunAsync("FROM 'raw/codes.csv'");
        Assert.Equal(["a|b", "1|2"], await output.LinesAsync());
    }

    [Fact]
    public async Task A_write_is_a_run_that_fails_with_its_statement_and_cannot_be_repeated()
    {
        await using var studio = await StartAsync();
        using var output = await studio.RunAsync(
            "CREATE TABLE dbo.t AS FROM range(3);\nINSERT INTO dbo.t SELECT error('no') FROM range(2)");

        var made = await studio.Runs.GetAsync(output.Messages.OfType<ScriptMessage>().Single().RunId!.Value);
        Assert.Equal((RunState.Succeeded, 3, "table:dbo.t"), (made.State, made.Result!.RowsLoaded, made.Definition.Target));
        var failed = Assert.Single(await studio.Runs.ListAsync(new RunQuery { State = RunState.Failed }));
        Assert.Equal(("INSERT", 2), (failed.Statement, output.Error!.Line));
        await Assert.ThrowsAsync<RunException>(() => studio.Runs.RunAgainAsync(made.Id));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_write_is_cancelled_from_its_tab_or_from_Monitor(bool fromMonitor)
    {
        await using var studio = await StartAsync();
        using var runner = ScriptRunner.Create(studio.Services);
        using var output = new QueryOutput();
        var running = runner.RunAsync(
            "CREATE TABLE dbo.t AS SELECT sum(hash(i)) AS s FROM range(10000000000000) r(i)", CellLanguage.DuckDb, output, () => { });
        var run = (await studio.Runs.WatchAsync(studio.Patience).FirstAsync(update => update.Runs.Count > 0)).Runs[0];
        await studio.WaitAsync(run, RunState.Running);
        if (fromMonitor)
            await studio.Runs.CancelAsync(run.Id);
        else
            runner.Cancel();

        await running;
        Assert.Equal(RunState.Cancelled, (await studio.Runs.GetAsync(run.Id)).State);
        Assert.Equal(fromMonitor ? QueryState.Failed : QueryState.Cancelled, output.State);
        Assert.Empty(studio.Get<Loads.Catalog.Warehouse>().Objects("dbo"));
    }

    [Theory]
    [InlineData("FROM '", "", "raw")]
    [InlineData("SELECT 'x' FROM 'raw/or", "'", "orders.csv")]
    [InlineData("SELECT pr", " FROM 'raw/orders.csv'", "price")]
    [InlineData("SELECT t.", " FROM dbo.[my t] t", "[order]")]
    [InlineData("SELECT * FROM dbo.", "", "[my t]")]
    [InlineData("SELECT * FROM m", "", "dbo.[my t]")]
    public async Task Paths_tables_and_columns_are_suggested(string before, string after, string expected)
    {
        await using var studio = await StartAsync();
        using var made = await studio.RunAsync("""CREATE TABLE dbo."my t" AS SELECT 1 AS "order" """);
        var completions = studio.Get<Completions>();
        Assert.Contains(expected, completions.At(before, after, CellLanguage.TSql, studio.Patience).Select(found => found.Text));
        Assert.Empty(completions.At("FROM '../", "", CellLanguage.TSql, studio.Patience));
    }
}
