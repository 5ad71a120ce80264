namespace IngestStudio.Tests.Commands;

public sealed class SqlCommandTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public async Task Scripts_and_loads_share_the_catalog()
    {
        _lake.Write("raw/a.csv", "id,name\n1,Ann\n");
        var script = await CommandRun.OfAsync(_lake, "sql", "--lake", ".", "--as-account", "acme", "--warehouse", "house", """
            CREATE TABLE people (id int, name varchar(9));
            COPY INTO people FROM 'abfss://raw@acme.dfs.core.windows.net/a.csv' WITH (FIRSTROW = 2)
            """);
        Assert.Equal((0, ""), (script.Exit, script.Output));
        Assert.Contains("1 row copied into dbo.people.", script.Error);
        Assert.Equal(
            0, (await CommandRun.OfAsync(_lake, "load", "raw/a.csv", "dbo.People", "--mode", "append", "--warehouse", "house")).Exit);

        var query = await CommandRun.OfAsync(
            _lake, "sql", "--warehouse", "house", "--format", "csv", "SELECT count(*) AS n FROM people\nSELECT 1 / 0");
        Assert.Equal((1, "n\n2"), (query.Exit, query.Output.Trim().ReplaceLineEndings("\n")));
        Assert.Contains("Line 2, column 1", query.Error);
    }
}
