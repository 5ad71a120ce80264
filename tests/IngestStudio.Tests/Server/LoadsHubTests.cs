using System.Diagnostics;
using IngestStudio.Loads;
using IngestStudio.Runs;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;

namespace IngestStudio.Tests.Server;

public sealed class LoadsHubTests : ServerTest
{
    [Fact]
    public async Task A_client_follows_a_run_to_its_end()
    {
        await using var studio = await StartAsync();
        await using var hub = await studio.ConnectAsync();
        studio.Store.Close();
        var run = await studio.LoadAsync("raw/orders.csv", "bronze/orders");

        var seen = new List<LoadRun>();
        await foreach (var now in hub.StreamAsync<LoadRun>("WatchRun", run.Id, studio.Patience))
        {
            seen.Add(now);
            if (now is { State: RunState.Running, Progress.BytesTotal: > 0 })
                studio.Store.Open();
        }

        Assert.Contains(seen, now => now.State == RunState.Running && now.Progress.BytesTotal == TestStudio.Orders.Length);
        Assert.Equal(seen.Select(now => now.Revision).Distinct().Order(), seen.Select(now => now.Revision));
        Assert.Equal((RunState.Succeeded, 4), (seen[^1].State, seen[^1].Result!.RowsLoaded));
    }

    [Fact]
    public async Task A_client_that_reconnects_catches_up_and_then_hears_of_new_runs()
    {
        await using var studio = await StartAsync();
        await using var hub = await studio.ConnectAsync();
        studio.Store.Close();
        var missed = await studio.LoadAsync("raw/orders.csv", "bronze/orders");
        Assert.False((await hub.StreamAsync<RunUpdate>("WatchRuns", studio.Patience).FirstAsync()).Runs.Single().IsFinished);

        await hub.StopAsync();
        studio.Store.Open();
        await studio.WaitAsync(missed, RunState.Succeeded);
        await hub.StartAsync();

        await using var updates = hub.StreamAsync<RunUpdate>("WatchRuns", studio.Patience).GetAsyncEnumerator();
        Assert.True(await updates.MoveNextAsync() && updates.Current.IsSnapshot);
        Assert.Equal(4, updates.Current.Runs.Single().Result!.RowsLoaded);
        var next = await studio.LoadAsync("raw/orders.csv", "bronze/orders", "append");
        Assert.True(await updates.MoveNextAsync() && !updates.Current.IsSnapshot);
        Assert.Equal(next.Id, updates.Current.Runs.Single().Id);
    }

    [Fact]
    public async Task An_unknown_run_is_an_error_that_says_so()
    {
        await using var studio = await StartAsync();
        await using var hub = await studio.ConnectAsync();

        var error = await Assert.ThrowsAsync<HubException>(
            async () => await hub.StreamAsync<LoadRun>("WatchRun", Guid.Empty).ToListAsync());

        Assert.Contains("has no run", error.Message);
    }

    [Fact]
    public async Task A_subscriber_that_does_not_read_holds_up_nothing_and_then_gets_only_the_last_state()
    {
        await using var studio = await StartAsync();
        await using var stalled = studio.Runs.WatchAsync(studio.Patience).GetAsyncEnumerator();
        await stalled.MoveNextAsync();

        await studio.WaitAsync(await studio.LoadAsync("raw/orders.csv", "bronze/orders"), RunState.Succeeded);

        await stalled.MoveNextAsync();
        Assert.Equal(RunState.Succeeded, Assert.Single(stalled.Current.Runs).State);
    }

    [Fact]
    public async Task However_often_a_run_changes_a_subscriber_gets_at_most_ten_updates_a_second()
    {
        var feed = new RunFeed();
        var definition = new LoadDefinition { Source = "a", Target = "b" };
        var run = new LoadRun { Id = Guid.NewGuid(), Definition = definition, User = "test", CreatedAt = DateTimeOffset.UtcNow };
        var clock = Stopwatch.StartNew();

        await foreach (var update in feed.SubscribeAsync(_ => true, () => Task.FromResult<IReadOnlyList<LoadRun>>([run]), default).Take(6))
        {
            Assert.Equal(run.Revision, Assert.Single(update.Runs).Revision);
            for (var i = 0; i < 1000; i++)
                feed.Publish(run = run with { Revision = run.Revision + 1 });
        }

        // A lower bound, which a slow machine cannot break.
        Assert.True(clock.Elapsed >= TimeSpan.FromSeconds(0.5));
    }
}
