using IngestStudio.Loads.Scripts;
using IngestStudio.Query;

namespace IngestStudio.Loads.Tests.Scripts;

public sealed class SandboxTests() : ScriptTest(SqlDialect.DuckDb)
{
    private const string Endless = "SELECT sum(hash(i)) FROM range(1000000000000) t(i)";

    [Theory]
    [InlineData("FROM read_csv('HOME/state.csv')", "only the lake")]
    [InlineData("FROM read_blob('HOME/state.csv')", "only the lake")]
    [InlineData("FROM \"HOME/state.csv\"", "only the lake")]
    [InlineData("FROM 'HOME/state.csv'", "no such file")]
    [InlineData("FROM 'raw/link/state.csv'", "link")]
    [InlineData("FROM 'table:dbo.t/../../../state.csv'", "not a valid lake path")]
    [InlineData("FROM 'abfss://raw@acme.dfs.core.windows.net/%2E%2E/%2E%2E/state.csv'", "not a valid lake path")]
    [InlineData("FROM 'file://HOME/state.csv'", "no connection serves")]
    [InlineData("FROM 'abfss://raw@other.dfs.core.invalid/a.csv'", "--as-account other")]
    [InlineData("ATTACH 'HOME/new.db'", "cannot start with ATTACH")]
    [InlineData("INSTALL 'HOME/none.duckdb_extension'", "cannot start with INSTALL")]
    [InlineData("LOAD 'HOME/none.duckdb_extension'", "cannot start with LOAD")]
    [InlineData("EXPORT DATABASE 'HOME/out'", "cannot start with EXPORT")]
    [InlineData("RESET lock_configuration", "cannot start with RESET")]
    [InlineData("PRAGMA threads = 9", "cannot start with PRAGMA")]
    [InlineData("CALL enable_logging()", "cannot start with CALL")]
    [InlineData("FROM system.main.\"Enable_Profiling\"()", "enable_profiling is not allowed")]
    [InlineData("FROM query('FROM enable_logging()')", "query is not allowed")]
    [InlineData("CREATE SECRET s (TYPE http)", "cannot keep secrets")]
    [InlineData("COPY (SELECT 1) TO 'raw/a.csv'", "cannot start with COPY")]
    [InlineData("CREATE TABLE delta.`raw` AS SELECT 1", "holds other files")]
    [InlineData("CREATE OR REPLACE TABLE 'raw/a.csv' AS SELECT 1", "not a file")]
    [InlineData("DROP TABLE delta.`raw`", "never files in the lake")]
    public void ItRefuses(string statement, string reason)
    {
        Home.Write("state.csv", "private\nvalue\n");
        Lake.Write("raw/a.csv", "a\n1\n");
        Directory.CreateSymbolicLink(Lake.PathOf("raw/link"), Home.Root);
        Assert.Contains(reason, Failure(statement.Replace("HOME", Home.Root)).Text);
        Assert.Equal([Home.PathOf("state.csv")], Directory.GetFileSystemEntries(Home.Root));
        Assert.Equal("a\n1\n", File.ReadAllText(Lake.PathOf("raw/a.csv")));
    }

    [Theory]
    [InlineData(Endless)]
    [InlineData($"CREATE TABLE dbo.t AS {Endless}")]
    public void TimeIsLimited(string statement)
    {
        Restart(Options with { Limits = new QueryLimits { Time = TimeSpan.FromSeconds(0.2) } });
        Assert.Contains("time limit of 0.2 s", Failure(statement).Text);
        Assert.Empty(Catalog.Objects("dbo"));
    }

    [Fact]
    public void ResultsAreLimited()
    {
        Restart(Options with { Limits = new QueryLimits { ResultRows = 3 } });
        Assert.Equal("0 1 2", Run("FROM range(3)"));
        Assert.DoesNotContain("cut", Messages);
        Assert.Equal("0 1 2", Run("FROM range(1000000000000)"));
        Assert.Contains("cut after 3 rows", Messages);
        Restart(Options with { Limits = new QueryLimits { ResultBytes = 1 << 20 } });
        Run("FROM range(1000000000000)");
        Assert.Contains("limit of 1 MiB", Messages);
    }

    [Fact]
    public async Task ARunawayQueryHarmsNoOtherSession()
    {
        using var stop = new CancellationTokenSource();
        using var other = new ScriptSession(
            Options with { Limits = new QueryLimits { Threads = 1, MemoryBytes = 16 << 20, SpillBytes = 1 << 20 } });
        Run("CREATE TEMP VIEW mine AS SELECT 7");
        var errors = new List<ScriptEvent>();
        other.Run("SELECT list(i) FROM range(50000000) t(i)", SqlDialect.DuckDb, errors.Add, stop.Token);
        other.Run("FROM mine", SqlDialect.DuckDb, errors.Add, stop.Token);
        Assert.Collection(errors, told => Assert.Contains("its limit", $"{told}"), told => Assert.Contains("does not exist", $"{told}"));

        var started = new TaskCompletionSource();
        var runaway = Task.Run(
            () => other.Run($"SELECT 1; {Endless}", SqlDialect.DuckDb, _ => started.TrySetResult(), stop.Token), stop.Token);
        await started.Task;
        Assert.Equal("7", Run("FROM mine"));
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => runaway);
        Assert.True(other.Run("SELECT 1", SqlDialect.DuckDb, _ => { }, TestContext.Current.CancellationToken));
    }
}
