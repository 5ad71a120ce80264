using IngestStudio.Components.Monitor;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class SavedLoadTests(Chromium chromium)
{
    private const string Orders = "id,item,price\n1,tent,190.50\n2,mug,9.99\n3,stove,42.00,spare\n4,mat,55.00\n5,lamp,22.49\n";

    [Fact]
    public async Task A_load_is_built_beside_its_output_then_checked_saved_and_run()
    {
        await using var site = await StartAsync();
        var page = await site.OpenAsync("/loads");
        await page.Button("New load").ClickAsync();
        await page.Button("raw").ClickAsync();
        await page.Button("orders.csv").ClickAsync();
        await Expect(page.Cell("tent")).ToBeVisibleAsync();
        await page.Button("Schema").ClickAsync();
        await page.Find(AriaRole.Checkbox, "id is not null").CheckAsync();
        await page.Button("Steps").ClickAsync();
        await page.Button("Filter rows").ClickAsync();
        await page.Find(AriaRole.Textbox, "Keep rows where").FillAsync("cost < 50");
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync(new System.Text.RegularExpressions.Regex("Step 1.*cost"));
        await page.Find(AriaRole.Textbox, "Keep rows where").FillAsync("price < 50");
        await Expect(page.Cell("tent")).ToBeHiddenAsync();
        await page.Button("Schedule").ClickAsync();
        await page.Find(AriaRole.Checkbox, "Run on a schedule").CheckAsync();
        await Expect(page.Find(AriaRole.Status, "Next runs")).ToContainTextAsync("06:00");
        await page.Button("Dry run").ClickAsync();
        await Expect(page.Find(AriaRole.Grid, "The first bad rows")).ToContainTextAsync("spare");
        Assert.False(Directory.Exists(site.Lake.PathOf("bronze")));
        await StudioSite.AssertAccessibleAsync(page);

        await page.GetByRole(AriaRole.Tab, new() { Selected = true }).PressAsync("Delete");
        await page.GetByRole(AriaRole.Dialog).Find(AriaRole.Button, "Cancel").ClickAsync();
        await page.Button("Save and run").ClickAsync();
        await Expect(page.GetByText("2 rows committed as version 0")).ToBeVisibleAsync();
        await page.Link("Edit bronze-orders").ClickAsync();
        await page.Button("Show as code").ClickAsync();
        await Expect(page.Find(AriaRole.Region, "Code")).ToHaveTextAsync("ingeststudio run bronze-orders.load.json");
    }

    [Fact]
    public async Task The_dialog_saves_a_merge_as_a_load_which_is_exported_and_imported()
    {
        await using var site = await StartAsync();
        var page = await site.OpenAsync("/data/local/raw/orders.csv");
        await page.Button("Load").ClickAsync();
        await page.Button("Merge").ClickAsync();
        await page.Find(AriaRole.Checkbox, "Merge by id").CheckAsync();
        await Expect(page.GetByText("will be created")).ToBeVisibleAsync();
        await page.Button("Save as a load").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).Find(AriaRole.Button, "Save").ClickAsync();
        await page.Link("Saved loads").ClickAsync();

        var export = await page.RunAndWaitForDownloadAsync(() => page.Link("Export bronze-orders").ClickAsync());
        var copy = (await File.ReadAllTextAsync(await export.PathAsync())).Replace("bronze-orders", "copy", StringComparison.Ordinal);
        await page.Panel().GetByLabel("Import").ImportAsync("copy.json", copy);
        await page.Link("copy").ClickAsync();
        await page.Panel().Find(AriaRole.Button, "Write").ClickAsync();
        await Expect(page.Panel().Find(AriaRole.Group, "Key").Find(AriaRole.Button, "id")).ToHaveAttributeAsync("aria-pressed", "true");
    }

    [Fact]
    public async Task A_rejected_row_is_charted_corrected_and_replayed_once()
    {
        await using var site = await StartAsync();
        var run = await site.Runs.StartAsync(new LoadDefinition { Source = "raw/orders.csv", Target = "bronze/orders" });
        await site.Runs.WatchAsync(run.Id, CancellationToken.None).LastAsync();
        var page = await site.OpenAsync(MonitorHub.LinkToRejects(run));
        await page.Button("Chart").ClickAsync();
        await Expect(page.Panel().Locator("svg").GetByText("too-many-fields")).ToBeVisibleAsync();
        await page.Button("Correct").ClickAsync();
        var row = page.Find(AriaRole.Textbox, "Rejected row 1");
        await row.FillAsync("3,stove,dear");
        await Expect(page.Panel().GetByRole(AriaRole.Listitem).GetByRole(AriaRole.Status)).ToContainTextAsync("dear");
        await row.FillAsync("3,stove,42.00");
        await page.Button("Replay 1 row").ClickAsync();
        await Expect(page.GetByText("1 row committed as version 1")).ToBeVisibleAsync();

        await page.ReloadAsync();
        await page.Button("Correct").ClickAsync();
        await Expect(row).Not.ToBeEditableAsync();
    }

    [Fact]
    public async Task A_failed_saved_load_is_mended_for_good_and_its_old_run_repeats_it_as_it_is_now()
    {
        await using var site = await StartAsync();
        site.Lake.Write("raw/in.csv", "id,item,price\n1,tent,1.50\n2,mug,2.50\n3,,mat,3.50\n4,cup,4.50\n");
        var book = site.Services.GetRequiredService<SavedLoadBook>();
        var load = new LoadDefinition { Source = "raw/in.csv", Target = "bronze/in", OnBadRows = BadRowPolicy.Fail };
        book.Save(new() { Name = "in", Load = load with { Mode = WriteMode.Append } }, null);
        var failed = MonitorHub.LinkTo(await site.Runs.StartSavedAsync("in"));
        var page = await site.OpenAsync(failed);

        await page.Button("Save the suggested repairs and run").ClickAsync();
        await Expect(page.GetByText("4 rows committed as version 0")).ToBeVisibleAsync();

        await page.GotoAsync(failed);
        await page.Button("Run again").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).Find(AriaRole.Button, "Run again").ClickAsync();
        await Expect(page.GetByText("4 rows committed as version 1")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_demo_chain_runs_from_bronze_to_gold()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var page = await site.OpenAsync("/loads", ColorScheme.Dark);
        await page.Button("Run sales-bronze").ClickAsync();
        await Expect(page.Link("Succeeded")).ToHaveCountAsync(3, new() { Timeout = StudioSite.PatienceMs });
        Assert.All(await site.Runs.ListAsync(new()), run => Assert.True(run.Result is { RowsLoaded: > 0, RowsRejected: 0 }));
        await StudioSite.AssertAccessibleAsync(page);
    }

    private async Task<StudioSite> StartAsync()
    {
        var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/orders.csv", Orders);
        return site;
    }
}
