using IngestStudio.Hosting;
using IngestStudio.Operations;
using IngestStudio.Runs;
using IngestStudio.State;
using IngestStudio.Tests.Clusters;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging.Abstractions;

namespace IngestStudio.Tests.Operations;

public sealed class RetentionTests : ClusterTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Runs_go_by_age_and_count_unless_unfinished_or_the_last_of_a_saved_load(bool onPostgres)
    {
        var (database, now) = (new StateDatabase(Home.Root, onPostgres ? UsePostgres() : null), DateTime.UtcNow);
        await using var db = database.CreateDbContext();
        await db.Database.MigrateAsync();
        Add("fresh", 1, RunState.Succeeded);
        Add("recent", 5, RunState.Failed);
        Add("older", 20, RunState.Cancelled);
        Add("old", 40, RunState.Interrupted);
        Add("running", 50, RunState.Running);
        Add("queued", 60, RunState.Queued);
        Add("elsewhere", 70, RunState.Succeeded, lake: "other");
        db.SavedLoads.Add(new() { Lake = "own", Name = "yearly", Document = "{}", LastRun = Add("last", 80, RunState.Succeeded) });
        await db.SaveChangesAsync();

        Assert.Equal("fresh recent older old running queued elsewhere last", await LeftByAsync(new(Days: 0, Runs: 0)));
        Assert.Equal("fresh recent older old running queued elsewhere last", await LeftByAsync(new(int.MaxValue, int.MaxValue)));
        Assert.Equal("fresh recent older running queued elsewhere last", await LeftByAsync(new(Days: 30, Runs: 0)));
        Assert.Equal("fresh recent running queued elsewhere last", await LeftByAsync(new(Days: 30, Runs: 2)));

        Guid Add(string name, int daysOld, RunState state, string lake = "own") => db.Runs.Add(new()
        {
            Id = Guid.NewGuid(),
            Lake = lake,
            State = state.ToString(),
            CreatedAt = now.AddDays(-daysOld),
            Document = name,
        }).Entity.Id;

        async Task<string> LeftByAsync(RetentionLimits limits)
        {
            using var retention = new RunRetention(
                database, new StudioLake("own", Lake.Store, IsDemo: false), limits,
                new ApplicationLifetime(NullLogger<ApplicationLifetime>.Instance), NullLogger<RunRetention>.Instance);
            await retention.SweepAsync(now, CancellationToken.None);
            return string.Join(' ', await db.Runs.OrderByDescending(run => run.CreatedAt).Select(run => run.Document).ToListAsync());
        }
    }

    [Fact]
    public async Task A_server_applies_its_limit_when_it_starts()
    {
        LoadRun first, second;
        await using (var earlier = await StartAsync())
        {
            first = await earlier.WaitAsync(await earlier.LoadAsync("raw/orders.csv", "bronze/a"), RunState.Succeeded);
            second = await earlier.WaitAsync(await earlier.LoadAsync("raw/orders.csv", "bronze/b"), RunState.Succeeded);
        }

        using var studio = await StudioProcess.StartAsync(Lake, Home, (RetentionLimits.RunsVariable, "1"));
        await studio.UntilAsync(() => studio.Events(404).Count > 0);

        var left = await studio.Http.GetStringAsync("/api/loads");
        Assert.Contains($"{second.Id}", left);
        Assert.DoesNotContain($"{first.Id}", left);
    }
}
