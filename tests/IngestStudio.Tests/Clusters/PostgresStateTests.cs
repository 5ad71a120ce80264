using IngestStudio.Connections;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Tests.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Clusters;

public sealed class PostgresStateTests : ClusterTest
{
    [Theory]
    [InlineData(null)]
    [InlineData("Host=127.0.0.1")]
    public void The_migrations_match_the_model(string? postgres)
    {
        using var db = new StateDatabase(Home.Root, postgres).CreateDbContext();
        Assert.False(db.Database.HasPendingModelChanges());
    }

    [Fact]
    public async Task A_homes_state_moves_into_PostgreSQL_and_no_other_home_can_use_it()
    {
        var load = new LoadDefinition { Source = "raw", Target = "bronze/orders", Mode = WriteMode.Append };
        LoadRun earlier;
        await using (var alone = await StartAsync())
        {
            Assert.Null(alone.Services.GetService<Cluster.Nodes>());
            alone.Services.GetRequiredService<SavedLoadBook>()
                .Save(new SavedLoad { Name = "orders", Load = load, Schedule = new() { Cron = "0 0 1 1 *" } }, null);
            alone.Services.GetRequiredService<ReadRules>().Save(LakePath.Parse("raw"), new() { HasHeader = true });
            earlier = await alone.WaitAsync(await alone.Runs.StartSavedAsync("orders"), RunState.Succeeded);
            using var db = StateDatabase.Of(Home.Root).CreateDbContext();
            db.Queries.Add(new QueryRecord { Lake = "other", Document = "{}" });
            db.SaveChanges();
        }

        var connection = UsePostgres();
        await using (var node = await StartAsync())
        {
            Assert.Equal(earlier.Id, Assert.Single(await node.Runs.ListAsync(new RunQuery())).Id);
            var again = await node.WaitAsync(await node.Runs.StartSavedAsync("orders"), RunState.Succeeded);
            Assert.Contains(again.Result!.Warnings, warning => warning.Contains("saved"));
            using var db = StateDatabase.Of(Home.Root).CreateDbContext();
            Assert.Equal(2, db.Queries.Add(new QueryRecord { Lake = "other", Document = "{}" }) is var added && db.SaveChanges() == 1
                ? added.Entity.Id : 0);
        }

        using var stranger = new TempLake();
        stranger.Write("postgres.connection", connection);
        Assert.Contains("another home", (await Assert.ThrowsAsync<HostException>(() => TestStudio.StartAsync(Lake, stranger))).Message);
    }

    [Theory]
    [InlineData("secret words", "is not a connection string")]
    [InlineData("Host=127.0.0.1;Port=1;Username=u;Password=secret", "that the server is up")]
    public async Task A_wrong_connection_string_is_explained_and_not_repeated(string connection, string expected)
    {
        Home.Write("postgres.connection", connection);
        var error = await Assert.ThrowsAsync<HostException>(() => StartAsync());
        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain("secret", error.Message);
    }

    [Fact]
    public async Task A_node_whose_web_port_is_taken_says_only_that()
    {
        UsePostgres();
        using var taken = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        taken.Start();
        using var node = ServeProcess.Start(Home, "--lake", Lake.Root, "--urls", $"http://{taken.LocalEndpoint}");
        Assert.Contains("already in use", Assert.Single((await node.StandardError.ReadToEndAsync()).TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Loads_and_the_scheduler_outlast_an_outage_of_the_database()
    {
        UsePostgres();
        var (administrator, name) = (TestDatabase.Postgres(), State!.Settings.Database);
        await using var studio = await StartAsync(maxLoads: 1);
        var book = studio.Services.GetRequiredService<SavedLoadBook>();
        book.Save(new SavedLoad { Name = "first", Load = new() { Source = "raw", Target = "bronze/first" } }, null);
        book.Save(new SavedLoad { Name = "next", After = "first", Load = new() { Source = "raw", Target = "bronze/next" } }, null);
        studio.Store.Close();
        var running = await studio.WaitAsync(await studio.Runs.StartSavedAsync("first"), RunState.Running);
        var queued = await studio.LoadAsync("raw", "bronze/queued");

        // The database also comes back without its newest row, as a replica may.
        State.Run($"DELETE FROM \"Runs\" WHERE \"Id\" = '{queued.Id}'");
        administrator.Run($"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            .Run($"SELECT pg_terminate_backend(pid, 1000) FROM pg_stat_activity WHERE datname = '{name}'");
        await Task.Delay(ActiveRun.SaveInterval * 1.5, studio.Patience);
        studio.Store.Open();
        await studio.WaitAsync(running, RunState.Succeeded);
        Assert.Equal(RunState.Queued, (await studio.Runs.GetAsync(queued.Id)).State);
        Assert.True(Assert.Throws<HostException>(() => new ConnectionTable(Home.Root).List()).IsPassing);
        administrator.Run($"ALTER DATABASE {name} ALLOW_CONNECTIONS true");

        while (State.Texts("SELECT \"State\" FROM \"Runs\"") is not ["Succeeded", "Succeeded", "Succeeded"])
            await Task.Delay(100, studio.Patience);
        Assert.All(["first", "next", "queued"], table => Assert.Equal(["4"], Chdb.Read(Lake.PathOf($"bronze/{table}"), "count()").Lines));
    }

    [Fact]
    public async Task Any_web_node_follows_and_cancels_a_run_and_one_that_stops_hands_its_runs_over()
    {
        UsePostgres();
        await using var second = await StartAsync();
        LoadRun handedOver;
        await using (var first = await StartAsync(maxLoads: 1))
        {
            first.Store.Close();
            handedOver = await second.WaitAsync(await first.LoadAsync("raw", "bronze/a"), RunState.Running);
            var queued = await first.LoadAsync("raw", "bronze/b");
            Assert.True((await second.Runs.CancelAsync(queued.Id)).CancelRequested);
            await second.WaitAsync(queued, RunState.Cancelled);
            _ = ((Microsoft.Extensions.Hosting.IHostedService)first.Runs).StopAsync(CancellationToken.None);
        }

        var ended = await second.WaitAsync(handedOver, RunState.Succeeded);
        Assert.Equal((4, 0, 1), (ended.Result!.RowsLoaded, ended.Result.Version, ended.Retries.Count));
    }
}
