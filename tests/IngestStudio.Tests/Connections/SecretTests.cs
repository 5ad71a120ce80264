using System.Text;
using IngestStudio.Connections;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Runs;
using IngestStudio.State;
using IngestStudio.Tests.Commands;
using IngestStudio.Tests.Server;
using Microsoft.Data.Sqlite;

namespace IngestStudio.Tests.Connections;

public sealed class SecretTests : ServerTest
{
    private readonly TestDatabase _server = TestDatabase.Postgres("CREATE TABLE orders (id integer, item text, price numeric(7,2))");

    private SavedConnection Shop => SavedConnection.Of("shop", _server.Settings);

    [Fact]
    public async Task No_reply_and_no_file_holds_a_password_and_rejected_rows_are_served()
    {
        const string Wrong = "a-wrong-password";
        await using var studio = await StartAsync();

        // While a connection is open, SQLite's side files stay, to be searched too.
        using var state = new SqliteConnection($"Data Source={StateDatabase.FileIn(Home.Root)};Pooling=false");
        state.Open();
        new SqliteCommand("SELECT count(*) FROM sqlite_master", state).ExecuteScalar();
        studio.Connections.Save(Shop, TestDatabase.Password);
        studio.Connections.Save(Shop with { Name = "stale" }, Wrong);
        var loaded = await studio.WaitAsync(await studio.LoadAsync("raw/orders.csv", "db:shop/orders", "append"), RunState.Succeeded);
        var failed = await studio.WaitAsync(await studio.LoadAsync("db:stale/orders", "bronze/orders"), RunState.Failed);
        Assert.Equal(4, _server.Rows("orders").Count);
        Assert.Contains("Check the user and the password", failed.Error);

        var replies = await studio.Http.GetStringAsync("/api/loads") + await studio.Http.GetStringAsync($"/api/loads/{loaded.Id}/rejects");
        Assert.Contains("3,stove,42.00,spare", replies);
        var files = Directory.GetFiles(Home.Root, "*", SearchOption.AllDirectories).Where(file => new FileInfo(file).Length > 0)
            .Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file)));
        Assert.All(files.Append(replies), text => Assert.False(text.Contains(TestDatabase.Password) || text.Contains(Wrong)));
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(Home.PathOf("keys/secrets.key")) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public async Task A_saved_password_survives_an_edit_but_goes_to_no_other_server()
    {
        await using var studio = await StartAsync();
        var (book, table) = (studio.Connections, new ConnectionTable(Home.Root));
        book.Save(Shop, TestDatabase.Password);
        Assert.Throws<OptionException>(() => book.Save(Shop, "other"));
        book.Save(SavedConnection.Of("shop", _server.Settings with { Database = "postgres" }) with { HasStoredSecret = true }, null, true);
        Assert.StartsWith("PostgreSQL", table.FindDatabase("shop").Test());

        var moved = SavedConnection.Of("shop", _server.Settings with { Host = "localhost" }) with { HasStoredSecret = true };
        Assert.Contains("password again", Assert.Throws<OptionException>(() => book.Test(moved, null, default)).Message);
        File.Delete(Home.PathOf("keys/secrets.key"));
        Assert.Contains("enter it again", Assert.Throws<HostException>(() => table.FindDatabase("shop")).Message);
    }

    [Fact]
    public async Task Commands_find_connections_in_their_home_and_secrets_in_the_environment()
    {
        var variable = $"SHOP_{Guid.NewGuid():N}";
        await using (var studio = await StartAsync())
            studio.Connections.Save(Shop with { SecretVariable = variable }, null);
        Directory.CreateSymbolicLink(Lake.PathOf(".home"), Home.Root);
        Assert.Contains($"{variable}, which is not set", (await CommandRun.OfAsync(Lake, "inspect", "db:shop/orders")).Error);

        Environment.SetEnvironmentVariable(variable, TestDatabase.Password);
        var load = await CommandRun.OfAsync(Lake, "load", "raw/orders.csv", "db:shop/public.copy", "--create-table", "--json");
        Assert.True(File.Exists(load.Json[0].GetProperty("rejects").GetString()), load.Error);
        var inspect = await CommandRun.OfAsync(Lake, "inspect", "db:shop", "--query", "SELECT id FROM copy WHERE id > 1", "--json");
        Assert.Equal(3, inspect.Json[0].GetProperty("rows").GetInt32());
        var joined = await CommandRun.OfAsync(Lake, "sql", "--dialect", "duckdb", "--format", "csv", """
            CREATE TABLE dbo.wanted AS SELECT 2 AS id;
            SELECT id FROM 'db:shop/public.copy' JOIN 'raw/orders.csv' USING (id) JOIN dbo.wanted USING (id)
            """);
        Assert.Equal("id 2", joined.Output.Trim().ReplaceLineEndings(" "));
        var unknown = await CommandRun.OfAsync(Lake, "load", "db:shpo/orders", "out");
        Assert.Equal((1, true), (unknown.Exit, unknown.Error.Contains("There are: shop")));
    }
}
