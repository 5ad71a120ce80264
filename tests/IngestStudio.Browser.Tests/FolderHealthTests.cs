using IngestStudio.Loads;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class FolderHealthTests(Chromium chromium)
{
    private const string Diagnosis = "/data/local/raw/sales/2025-04/sales-20250417.csv?view=doctor";

    [Fact]
    public async Task Home_leads_to_the_odd_file_and_the_month_loads_with_the_suggested_repairs()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var page = await site.OpenAsync("/");
        await page.GetByRole(AriaRole.Link, new() { Name = "Find the bad file" }).ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "29 of 30 files are alike")).ToBeVisibleAsync();
        await Expect(page.Link("Diagnose sales-20250417.csv")).ToHaveAttributeAsync("href", Diagnosis);
        await Expect(page.Find(AriaRole.Region, "A typical file")).ToContainTextAsync("Delimiter: Comma");
        await StudioSite.AssertAccessibleAsync(page);

        await page.Panel().Find(AriaRole.Button, "Load").ClickAsync();
        await Expect(page.GetByText("sales-20250417.csv stops this load")).ToBeVisibleAsync();
        await Expect(page.Button("Start load")).ToBeDisabledAsync();
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Use the suggested repairs").ClickAsync();
        await Expect(page.GetByLabel("Repairs", new() { Exact = true })).ToHaveValueAsync("1");
        await page.Button("Start load").ClickAsync();

        await Expect(page.Panel().Find(AriaRole.Region, "Progress")).ToContainTextAsync("Succeeded");
        Assert.Equal(0, Assert.Single(await site.Runs.ListAsync(new())).Result!.RowsRejected);
    }

    [Fact]
    public async Task A_failed_run_names_its_file_and_runs_again_with_repairs()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var run = await site.Runs.StartAsync(new LoadDefinition { Source = "raw/sales/2025-04", Target = "bronze/april" });
        var page = await site.OpenAsync($"/monitor/{run.Id}", ColorScheme.Dark);
        await Expect(page.Link("Diagnose this file")).ToHaveAttributeAsync("href", Diagnosis);
        await Expect(page.Link("Check folder health")).ToHaveAttributeAsync("href", "/data/local/raw/sales/2025-04?as=health");

        await page.Button("Load with the suggested repairs").ClickAsync();

        await Expect(page.Panel().Find(AriaRole.Region, "Progress")).ToContainTextAsync("Succeeded");
    }

    [Fact]
    public async Task The_load_dialog_leads_to_a_check_that_can_be_cancelled()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", "id,item\n1,tent\n2,mug\n");
        site.Lake.Write("raw/in/b.parquet", "PAR1\0 cut short");
        var page = await site.OpenAsync("/data/local/raw/in");
        await page.Button("Load").ClickAsync();
        await Expect(page.GetByText("b.parquet stops this load")).ToBeVisibleAsync();
        site.Store.HoldsReads = true;
        site.Store.Close();

        await page.Find(AriaRole.Link, "Check folder health").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeHiddenAsync();
        await page.Panel().Find(AriaRole.Button, "Cancel").ClickAsync();

        await Expect(page.Find(AriaRole.Heading, "The check was cancelled")).ToBeVisibleAsync();
        site.Store.Open();
        await page.Button("Check again").ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "1 of 2 files stands out")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Odd_files_stand_out_among_thousands_and_a_mended_folder_is_sound()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        foreach (var day in Enumerable.Range(0, 2000))
            site.Lake.Write($"raw/days/{day:0000}.csv", "id,item\n1,tent\n2,mug\n");
        site.Lake.Write("raw/days/0007.csv", "id;item\n1;tent\n2;mug\n");
        site.Lake.Write("raw/days/1500.csv", "");
        var page = await site.OpenAsync("/data/local/raw/days", ColorScheme.Dark);

        await page.Button("Health").ClickAsync();

        await Expect(page.Find(AriaRole.Heading, "1,998 of 2,000 files are alike")).ToBeVisibleAsync();
        await Expect(page.Find(AriaRole.Region, "Odd files").GetByRole(AriaRole.Listitem))
            .ToContainTextAsync(["The file is empty.", "Its delimiter is ';', not ','."]);
        File.Delete(site.Lake.PathOf("raw/days/0007.csv"));
        File.Delete(site.Lake.PathOf("raw/days/1500.csv"));
        await page.Button("Check again").ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "All 1,998 files are alike")).ToBeVisibleAsync();
    }
}
