using IngestStudio.Components.Grid;
using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Scripts;
using IngestStudio.Runs;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Develop;

public sealed class ScriptRunnerTests : ServerTest
{
    private const string Ragged = "OPENROWSET(BULK 'raw/ragged.csv', FORMAT = 'CSV', FIRSTROW = 2, MAXERRORS = 1) WITH (a int, b int) r";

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
    [InlineData("SELECT sh", " FROM passing", "shade")]
    [InlineData("SELECT * FROM pa", "", "passing")]
    [InlineData("SELECT de", " FROM #t", "depth")]
    [InlineData("SELECT * FROM m", "", "dbo.[my t]")]
    public async Task Paths_tables_and_columns_are_suggested(string before, string after, string expected)
    {
        await using var studio = await StartAsync();
        using var runner = ScriptRunner.Create(studio.Services);
        using var made = new QueryOutput();
        await runner.RunAsync(
            """CREATE TABLE dbo."my t" AS SELECT 1 AS "order"; CREATE TEMP VIEW passing AS SELECT price AS shade FROM 'raw/orders.csv'""",
            CellLanguage.DuckDb, made, () => { });
        await runner.RunAsync("CREATE TABLE #t (depth int)", CellLanguage.TSql, made, () => { });

        Assert.Contains(expected, At(before, after));
        Assert.Empty(At("FROM '../", ""));

        IEnumerable<string> At(string start, string end) =>
            studio.Get<Completions>().At(start, end, CellLanguage.TSql, runner, studio.Patience).Select(found => found.Text);
    }

    [Fact]
    public async Task A_table_is_paged_across_its_files_and_row_groups()
    {
        await using var studio = await StartAsync();
        using var made = await studio.RunAsync(
            "CREATE TABLE dbo.t PARTITIONED BY (p) AS SELECT i, i // 290000 AS p FROM range(300000) r(i)");
        var table = new Delta.DeltaDataset(studio.Get<Loads.Catalog.Warehouse>().Find(new("dbo", "t"))!.Table!);
        using var rows = new TableRows(table);

        var all = new List<GridRow>();
        foreach (var (row, count) in new[] { (0, 7), (7, 140_000), (140_007, 159_992), (299_999, 1) })
            all.AddRange(await rows.ReadAsync(new GridWindow(row, count, 0, 2), studio.Patience));

        Assert.Equal(
            Enumerable.Range(0, 300_000).Select(i => $"{i}|{i / 290_000}").ToHashSet(),
            all.Select(row => string.Join('|', row.Cells)).ToHashSet());
        Assert.Equal(300_000, all.Count);
    }

    [Theory]
    [InlineData(CellLanguage.DuckDb, "CREATE TABLE dbo.u AS FROM 'raw/ragged.csv'")]
    [InlineData(CellLanguage.DuckDb, "INSERT INTO dbo.t FROM 'raw/ragged.csv'")]
    [InlineData(CellLanguage.TSql, $"INSERT INTO t SELECT * FROM {Ragged}")]
    [InlineData(CellLanguage.TSql,
        $"MERGE t USING {Ragged} ON t.a = r.a WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (a, b);")]
    public async Task A_write_counts_the_rows_that_its_query_left_out(CellLanguage dialect, string statement)
    {
        await using var studio = await StartAsync();
        Lake.Write("raw/ragged.csv", "a,b\n1,2\n3,4\n5\n6,7\n8,9\n");
        using var made = await studio.RunAsync("CREATE TABLE dbo.t (a int, b int)");
        using var output = await studio.RunAsync(statement, dialect);

        var run = await studio.Runs.GetAsync(output.Messages.OfType<ScriptMessage>().Single().RunId!.Value);
        Assert.Equal((5, 4, 1), (run.Result!.RowsRead, run.Result.RowsLoaded, run.Result.RowsRejected));
        Assert.Contains("raw/ragged.csv, line 4", Assert.Single(run.Result.Warnings));
    }
}
