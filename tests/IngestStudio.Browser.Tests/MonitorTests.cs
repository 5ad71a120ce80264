using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class MonitorTests(Chromium chromium)
{
    private const string Orders = "id,item,price\n1,tent,190.50\n2,mug,9.99\n3,<b>stove</b>,42.00,spare\n4,mat,55.00\n5,lamp,22.49\n";

    [Fact]
    public async Task A_load_outlives_its_window_and_another_window_sees_it_run_finish_and_reject_a_row()
    {
        await using var site = await StartAsync();
        var watcher = await site.OpenAsync("/monitor", ColorScheme.Dark);
        await Expect(watcher.Find(AriaRole.Heading, "No loads yet")).ToBeVisibleAsync();
        var page = await site.OpenAsync("/data/local/raw/orders.csv");
        var dialog = await OpenDialogAsync(page);
        await Expect(dialog.Find(AriaRole.Textbox, "Target table")).ToHaveValueAsync("bronze/orders");
        await Expect(dialog.Find(AriaRole.Region, "Schema")).ToContainTextAsync("price");
        await StudioSite.AssertAccessibleAsync(page);

        site.Store.Close();
        await page.Button("Start load").ClickAsync();
        await Expect(page.Panel().Find(AriaRole.Region, "Progress")).ToContainTextAsync("Running");
        await page.CloseAsync();
        await Expect(watcher.Find(AriaRole.Cell, "Running")).ToBeVisibleAsync();
        site.Store.Open();

        await Expect(watcher.Find(AriaRole.Cell, "Succeeded")).ToBeVisibleAsync();
        await Expect(watcher.GetByRole(AriaRole.Progressbar)).ToHaveAttributeAsync("aria-valuenow", "100");
        await StudioSite.AssertAccessibleAsync(watcher);
        await watcher.Find(AriaRole.Link, "1 rejected row").ClickAsync();
        await Expect(watcher.Find(AriaRole.Grid, "Rejected rows")).ToBeVisibleAsync();
        await watcher.ReloadAsync();
        await Expect(watcher.Find(AriaRole.Grid, "Rejected rows")).ToContainTextAsync("3,<b>stove</b>,42.00,spare");
        await Expect(watcher.Find(AriaRole.Link, "Diagnose the file"))
            .ToHaveAttributeAsync("href", "/data/local/raw/orders.csv?view=doctor");
        await watcher.Panel().Find(AriaRole.Link, "bronze/orders").Last.ClickAsync();
        await Expect(watcher.GetByText("4 rows committed as version 0")).ToBeVisibleAsync();
        await Expect(watcher.Find(AriaRole.Link, "Open table")).ToHaveAttributeAsync("href", "/data/local/bronze/orders");
        await StudioSite.AssertAccessibleAsync(watcher);
    }

    [Fact]
    public async Task A_run_is_cancelled_and_run_again()
    {
        await using var site = await StartAsync();
        site.Store.Close();
        var run = await site.Runs.StartAsync(new LoadDefinition { Source = "raw/orders.csv", Target = "bronze/orders" });
        var page = await site.OpenAsync($"/monitor/{run.Id}");

        await page.Button("Cancel").ClickAsync();
        await Expect(page.GetByText("Cancelling").Or(page.GetByText("was cancelled"))).ToBeVisibleAsync();
        site.Store.Open();
        await Expect(page.GetByText("The load was cancelled. The table is unchanged.")).ToBeVisibleAsync();
        await page.Button("Run again").ClickAsync();

        await Expect(page.GetByText("4 rows committed as version 0")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_dialog_tells_before_starting_that_the_target_exists_or_does_not_fit()
    {
        await using var site = await StartAsync();
        await LoadAsync(site, "raw/orders.csv", "bronze/orders");
        site.Lake.Write("raw/more.csv", "id,item,price,colour\n6,bag,18.25,red\n7,cup,10.50,blue\n");
        var page = await site.OpenAsync("/data/local/raw/more.csv");
        var dialog = await OpenDialogAsync(page);

        await dialog.Find(AriaRole.Textbox, "Target table").FillAsync("bronze/orders");
        await Expect(dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("bronze/orders already exists");
        await Expect(page.Button("Start load")).ToBeDisabledAsync();
        await page.Button("Append").ClickAsync();
        await Expect(dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("colour");
        await dialog.GetByLabel("Merge schema").CheckAsync();
        await page.Button("Start load").ClickAsync();

        await Expect(page.GetByText("2 rows committed as version 1")).ToBeVisibleAsync();
        await page.Button("Run again").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("may be there twice");
    }

    [Fact]
    public async Task An_old_failure_asks_before_it_appends_what_a_later_run_loaded_or_overwrites_with_repairs()
    {
        await using var site = await StartAsync();
        var book = site.Services.GetRequiredService<SavedLoadBook>();
        var load = new LoadDefinition { Source = "raw/orders.csv", Target = "bronze/orders", Mode = WriteMode.Append };
        var strict = load with { OnBadRows = BadRowPolicy.Fail };
        var failed = await RunSavedAsync(strict, null);
        await RunSavedAsync(load, "orders");
        var page = await site.OpenAsync($"/monitor/{failed.Id}");
        var dialog = page.GetByRole(AriaRole.Dialog);

        await page.Button("Run again").ClickAsync();
        await Expect(dialog).ToContainTextAsync("A later run has loaded this source into bronze/orders.");
        await page.Button("Not now").ClickAsync();
        book.Save(new() { Name = "orders", Load = strict with { Mode = WriteMode.Overwrite } }, "orders");
        await page.Button("Save the suggested repairs and run").ClickAsync();
        await Expect(dialog).ToContainTextAsync("This replaces the rows that bronze/orders has now.");

        Assert.Equal(2, (await site.Runs.ListAsync(new())).Count);

        async Task<LoadRun> RunSavedAsync(LoadDefinition definition, string? replaces)
        {
            book.Save(new() { Name = "orders", Load = definition }, replaces);
            return await site.Runs.WatchAsync((await site.Runs.StartSavedAsync("orders")).Id, default).LastAsync();
        }
    }

    [Fact]
    public async Task A_failure_shows_its_cause_and_the_filter_survives_a_reload()
    {
        await using var site = await StartAsync();
        await LoadAsync(site, "raw/orders.csv", "bronze/orders");
        var failed = await LoadAsync(site, "raw/missing.csv", "bronze/other");
        var page = await site.OpenAsync("/monitor");

        await page.Button("Failed").ClickAsync();
        await Expect(page).ToHaveURLAsync($"{site.Url}/monitor?show=failed");
        await page.ReloadAsync();

        await Expect(page.Find(AriaRole.Table, "Load runs").GetByRole(AriaRole.Link)).ToHaveTextAsync(["bronze/other"]);
        await page.Find(AriaRole.Link, "bronze/other").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync(failed.Error!);
        await page.GotoAsync($"/monitor/{Guid.Empty}");
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync("has no run");
    }

    [Fact]
    public async Task A_button_that_an_alert_pushes_away_keeps_its_click_unless_the_pointer_leaves_it()
    {
        await using var site = await StartAsync();
        var page = await site.OpenAsync("/monitor");
        await Expect(page.Find(AriaRole.Heading, "No loads yet")).ToBeVisibleAsync();

        await page.Button("Active").HoverAsync();
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(600, 600, new() { Steps = 3 });
        await page.Mouse.UpAsync();
        await page.Button("Failed").HoverAsync();
        await page.Mouse.DownAsync();
        await LoadAsync(site, "raw/missing.csv", "bronze/other");
        await Expect(page.Link("bronze/other failed")).ToBeVisibleAsync();
        await Expect(page.Button("All")).ToHaveAttributeAsync("aria-pressed", "true");
        await page.Mouse.UpAsync();

        await Expect(page).ToHaveURLAsync($"{site.Url}/monitor?show=failed");
    }

    private static async Task<ILocator> OpenDialogAsync(IPage page)
    {
        await page.Button("Load").ClickAsync();
        return page.GetByRole(AriaRole.Dialog);
    }

    private static async Task<LoadRun> LoadAsync(StudioSite site, string source, string target)
    {
        var run = await site.Runs.StartAsync(new LoadDefinition { Source = source, Target = target });
        return await site.Runs.WatchAsync(run.Id, default).LastAsync();
    }

    private async Task<StudioSite> StartAsync()
    {
        var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/orders.csv", Orders);
        return site;
    }
}
