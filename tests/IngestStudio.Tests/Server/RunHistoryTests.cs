using System.Net;
using System.Net.Http.Json;
using IngestStudio.Demo;
using IngestStudio.Hosting;
using IngestStudio.Runs;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Tests.Server;

public sealed class RunHistoryTests : ServerTest
{
    [Fact]
    public async Task Runs_are_kept_across_restarts_and_belong_to_their_lake()
    {
        LoadRun run;
        await using (var studio = await StartAsync())
            run = await studio.WaitAsync(await studio.LoadAsync("raw/orders.csv", "bronze/orders"), RunState.Succeeded);

        using var otherLake = new TempLake();
        await using var other = await TestStudio.StartAsync(otherLake, Home);
        await using var restarted = await StartAsync();

        var kept = Assert.Single(await restarted.GetAsync<LoadRun[]>("/api/loads"));
        Assert.Equivalent(run with { Revision = kept.Revision }, kept);
        Assert.Empty(await other.GetAsync<LoadRun[]>("/api/loads"));
        Assert.Equal(HttpStatusCode.NotFound, (await other.Http.GetAsync($"/api/loads/{run.Id}")).StatusCode);
    }

    [Fact]
    public async Task Stopping_the_server_interrupts_its_runs()
    {
        LoadRun queued;
        await using (var studio = await StartAsync(maxLoads: 0))
            queued = await studio.LoadAsync("raw/orders.csv", "bronze/orders");

        await using var restarted = await StartAsync();

        Assert.Equal(RunState.Interrupted, (await restarted.Runs.GetAsync(queued.Id)).State);
        await restarted.WaitAsync(await restarted.Runs.RunAgainAsync(queued.Id), RunState.Succeeded);
    }

    [Fact]
    public async Task A_second_server_follows_the_runs_of_a_living_one_and_leaves_them_alone()
    {
        await using var first = await StartAsync();
        first.Store.Close();
        var run = await first.LoadAsync("raw/orders.csv", "bronze/orders");

        await using var second = await StartAsync();

        Assert.False((await second.Runs.GetAsync(run.Id)).IsFinished);
        Assert.Equal(HttpStatusCode.Conflict, (await second.Http.PostAsync($"/api/loads/{run.Id}/cancel", null)).StatusCode);
        first.Store.Open();
        await second.WaitAsync(run, RunState.Succeeded);
    }

    [Fact]
    public async Task Runs_of_a_killed_process_show_as_interrupted()
    {
        using (var file = File.Create(Lake.PathOf("raw/sales.csv")))
            new SalesGenerator(1).WriteCsv(file, [(new DateOnly(2025, 1, 1), 200_000)]);
        using var server = ServeProcess.Start(Home, "--lake", Lake.Root, "--urls", TestStudio.AnyPort, "--max-loads", "1");
        try
        {
            using var http = new HttpClient { BaseAddress = await server.ReadUrlAsync() };
            for (var i = 0; i < 20; i++)
            {
                (await http.PostAsJsonAsync("/api/loads", new { source = "raw/sales.csv", target = $"bronze/sales{i}" }))
                    .EnsureSuccessStatusCode();
            }
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }

        await using var restarted = await StartAsync();

        var runs = await restarted.GetAsync<LoadRun[]>("/api/loads");
        Assert.Equal(20, runs.Length);
        Assert.All(runs, run => Assert.True(run.State is RunState.Succeeded or RunState.Interrupted));
        Assert.Contains(runs, run => run.State == RunState.Interrupted && run.Error!.Contains("stopped", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_damaged_database_is_named_and_left_as_it_is()
    {
        Home.Write("state.db", new string('x', 2000));

        var error = await Assert.ThrowsAsync<HostException>(() => StartAsync());

        Assert.StartsWith(Home.PathOf("state.db"), error.Message);
        Assert.Equal(new string('x', 2000), File.ReadAllText(Home.PathOf("state.db")));
    }

    [Fact]
    public void The_migrations_match_the_model()
    {
        using var db = new StudioDb.DesignTimeFactory().CreateDbContext([]);

        Assert.False(db.Database.HasPendingModelChanges());
    }
}
