using IngestStudio.Components.Alerting;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Tests.SavedLoads;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Pages;

public sealed class AlertTests : SavedLoadTest
{
    private static readonly LoadDefinition Strict = Orders.Load with { OnBadRows = BadRowPolicy.Fail };

    [Fact]
    public async Task A_saved_loads_failure_outlasts_a_restart_and_newer_runs_until_it_runs_again()
    {
        await using (var before = await StartAsync())
        {
            BookOf(before).Save(Orders with { Load = Strict }, null);
            await before.WaitAsync(await before.Runs.StartSavedAsync("orders"), RunState.Failed);
            var other = new LoadRun { Id = Guid.Empty, Definition = Orders.Load, User = "tester", CreatedAt = DateTimeOffset.UtcNow };
            var history = before.Services.GetRequiredService<RunHistory>();
            for (var count = 0; count < RunQuery.DefaultLimit; count++)
                await history.AddAsync(other with { Id = Guid.NewGuid(), State = RunState.Succeeded, FinishedAt = other.CreatedAt });
        }

        await using var studio = await StartAsync();
        await UntilAlertsAreAsync(studio, "orders failed");

        BookOf(studio).Save(Orders, "orders");
        await studio.WaitAsync(await studio.Runs.StartSavedAsync("orders"), RunState.Succeeded);
        await UntilAlertsAreAsync(studio);
    }

    [Fact]
    public async Task A_failure_ends_with_its_saved_load_or_with_the_next_load_of_its_table()
    {
        await using var studio = await StartAsync();
        BookOf(studio).Save(Orders with { Load = Strict }, null);
        await studio.WaitAsync(await studio.Runs.StartSavedAsync("orders"), RunState.Failed);
        await studio.LoadAsync("raw/gone.csv", "bronze/other");
        await UntilAlertsAreAsync(studio, "bronze/other failed", "orders failed");

        BookOf(studio).Delete("orders");
        await UntilAlertsAreAsync(studio, "bronze/other failed");

        await studio.LoadAsync("raw/orders.csv", "bronze/other");
        await UntilAlertsAreAsync(studio);
    }

    [Fact]
    public async Task A_failure_on_another_server_raises_an_alert_here()
    {
        await using var here = await StartAsync();
        await using var there = await StartAsync();
        BookOf(there).Save(Orders with { Load = Strict }, null);

        await there.Runs.StartSavedAsync("orders");

        await UntilAlertsAreAsync(here, "orders failed");
    }

    [Fact]
    public async Task A_run_keeps_the_start_of_the_first_of_too_many_bad_rows()
    {
        var huge = $"9,{string.Concat(Enumerable.Repeat("😀", 5000))},1.00,spare";
        Lake.Write("raw/orders.csv", TestStudio.Orders.Replace("3,stove,42.00,spare", huge));
        await using var studio = await StartAsync();

        var run = await studio.WaitAsync(await studio.Runs.StartAsync(Orders.Load with { MaxBadRows = 0 }), RunState.Failed);

        Assert.Equal(("raw/orders.csv", 4, $"{huge[..2000]}…"), (run.ErrorRow?.File, run.ErrorRow?.Line, run.ErrorRow?.RawText));
    }

    private static async Task UntilAlertsAreAsync(TestStudio studio, params string[] titles)
    {
        var board = studio.Services.GetRequiredService<AlertBoard>();
        while (!board.Current.Select(alert => alert.Title).SequenceEqual(titles) && !studio.Patience.IsCancellationRequested)
            await Task.Delay(20);
        Assert.Equal(titles, board.Current.Select(alert => alert.Title));
    }
}
