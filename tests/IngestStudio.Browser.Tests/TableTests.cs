using IngestStudio.Loads;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class TableTests(Chromium chromium)
{
    private const string Url = "/data/local/gold/t";

    [Fact]
    public async Task History_leads_to_an_earlier_version_which_is_marked_and_restored()
    {
        await using var site = await StartAsync();
        var page = await site.OpenAsync($"{Url}?view=history");
        await Expect(page.Find(AriaRole.Cell, "1 written")).ToHaveCountAsync(3);
        await Expect(page.Find(AriaRole.Cell, "ada")).ToHaveCountAsync(3);
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("View version 1").ClickAsync();
        await Expect(page).ToHaveURLAsync($"{Url}?version=1");
        await Expect(page.Panel()).ToContainTextAsync("Time travel: version 1.");
        await Expect(page.Cell("Lima")).ToBeVisibleAsync();
        await Expect(page.Cell("Cork")).ToBeHiddenAsync();
        await page.Button("Restore this version…").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("will hold 2 rows in 2 files");
        await page.Button("Restore").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Restored version 1 as version 3.");
        await page.Button("Close").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Delta table, version 3");
        Assert.Equal(["Oslo", "Lima"], Chdb.Read(site.Lake.PathOf("gold/t"), "city", "order by id").Lines);

        await page.Button("Version: Latest").ClickAsync();
        await page.ChooseAsync("As of a time…");
        await page.Find(AriaRole.Textbox, "Time").FillAsync("2001-02-03 04:05");
        await page.Button("Show").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync("no version as old as");
        await page.Button("Back to latest").ClickAsync();
        await Expect(page.Cell("Lima")).ToBeVisibleAsync();
        await page.GotoAsync($"{Url}?as-of=2999-01-01T00:00:00Z");
        await Expect(page.Panel()).ToContainTextAsync("Time travel: version 3, as of");
    }

    [Fact]
    public async Task A_table_is_compacted_and_a_vacuum_deletes_only_after_its_dry_run_is_confirmed()
    {
        await using var site = await StartAsync();
        site.Lake.Write("gold/t/orphan.parquet", "never committed");
        var orphan = site.Lake.PathOf("gold/t/orphan.parquet");
        File.SetLastWriteTimeUtc(orphan, DateTime.UtcNow.AddDays(-30));
        var page = await site.OpenAsync($"{Url}?view=details");
        var dialog = page.GetByRole(AriaRole.Dialog);

        await page.Button("Compact…").ClickAsync();
        await page.Button("Compact").ClickAsync();
        await Expect(dialog).ToContainTextAsync("Joined 3 files into 1 as version 3.");
        await page.Button("Close").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Delta table, version 3");
        await page.Button("Vacuum…").ClickAsync();
        await Expect(dialog).ToContainTextAsync("orphan.parquet");
        Assert.True(File.Exists(orphan));
        await page.Button("Delete files").ClickAsync();
        await Expect(dialog).ToContainTextAsync("Deleted 1 file");
        Assert.False(File.Exists(orphan));
        Assert.Equal(["3"], Chdb.Read(site.Lake.PathOf("gold/t"), "count()").Lines);
    }

    private async Task<StudioSite> StartAsync()
    {
        var site = await StudioSite.StartAsync(chromium);
        foreach (var row in new[] { "1,Oslo", "2,Lima", "3,Cork" })
        {
            site.Lake.Write("raw/a.csv", $"id,city\n{row}\n");
            var append = new LoadDefinition { Source = "raw/a.csv", Target = "gold/t", Mode = WriteMode.Append };
            new LoadJob(append, site.Lake.Resolver) { User = "ada" }.Run(TestContext.Current.CancellationToken);
        }

        return site;
    }
}
