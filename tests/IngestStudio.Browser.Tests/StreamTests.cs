using System.Text;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class StreamTests(Chromium chromium)
{
    private static readonly StreamOptions Quick = new() { IntervalSeconds = 0.1, SettleSeconds = 0 };

    [Fact]
    public async Task A_watcher_loads_uploads_while_its_count_and_the_tables_history_grow()
    {
        await using var site = await StartAsync(Quick);
        var monitor = await site.OpenAsync("/loads");
        await monitor.Button("Start inbox").ClickAsync();
        await monitor.Link("Running").ClickAsync();
        var uploader = await site.OpenAsync("/data/local/raw/inbox");
        await Expect(uploader.Find(AriaRole.Heading, "This folder is empty")).ToBeVisibleAsync();

        await UploadAsync(uploader, "a.csv", "id,item\n1,tent\n7,cup,spare\n2,mug\n");
        await Expect(Figure(monitor, "Rows loaded")).ToHaveTextAsync("2");
        var table = await site.OpenAsync("/data/local/bronze/inbox?view=history");
        var versions = table.Find(AriaRole.Table, "History").GetByRole(AriaRole.Rowheader);
        await Expect(versions).ToHaveTextAsync(["0"]);
        await UploadAsync(uploader, "b.csv", "id,item\n3,mat\n8,<b>stove</b>,spare\n4,lamp\n5,rope\n");

        await Expect(Figure(monitor, "Rows loaded")).ToHaveTextAsync("5");
        await Expect(versions).ToHaveTextAsync(["1", "0"]);
        await Expect(table.GetByText("5 rows", new() { Exact = true })).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(monitor);

        await monitor.Link("2 rejected rows").ClickAsync();
        await Expect(monitor.Cell("8,<b>stove</b>,spare")).ToBeVisibleAsync();
        await monitor.Button("Correct").ClickAsync();
        await monitor.Find(AriaRole.Textbox, "Rejected row 1").FillAsync("8,stove");
        await monitor.Find(AriaRole.Textbox, "Rejected row 2").FillAsync("7,cup");
        await table.Button("Table").ClickAsync();
        await monitor.Button("Replay 2 rows").ClickAsync();
        await Expect(monitor.GetByText("Replayed", new() { Exact = true })).ToHaveCountAsync(2);
        await Expect(table.Cell("stove")).ToBeVisibleAsync();
        await Expect(table.Cell("cup")).ToBeVisibleAsync();

        await monitor.Link("inbox").ClickAsync();
        await monitor.Button("Pause inbox").ClickAsync();
        await monitor.Button("Reset…").ClickAsync();
        await Expect(monitor.GetByRole(AriaRole.Dialog)).ToContainTextAsync("twice");
        await monitor.Find(AriaRole.Checkbox, "Also empty the table").CheckAsync();
        await monitor.Button("Empty and reset").ClickAsync();
        await Expect(Figure(monitor, "Rows loaded")).ToHaveTextAsync("0");
        await Expect(table.GetByText("There are no rows")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Monitor_leads_to_a_streams_windows_its_late_rows_and_the_file_it_set_aside()
    {
        var window = new WindowOptions { SizeSeconds = 60, GroupBy = ["shop"], Output = WindowOutput.Update };
        await using var site = await StartAsync(Quick with { EventTime = new() { Column = "at", DelaySeconds = 0, Window = window } });
        Drop(site, "a.csv", "at,shop\n2026-01-01 10:00:10,north\n2026-01-01 10:01:10,south\n");
        await site.Services.GetRequiredService<StreamService>().StartAsync("inbox");
        var page = await site.OpenAsync("/monitor", ColorScheme.Dark);
        await page.Link("inbox").ClickAsync();
        await Expect(page.GetByText("The latest 2 windows")).ToBeVisibleAsync();
        await Expect(page.Find(AriaRole.Img, "Line chart: Sum of count by window_start")).ToContainTextAsync("north");

        Drop(site, "b.csv", "at,shop\n2026-01-01 10:02:10,east\n2026-01-01 09:00:00,west\n");
        Drop(site, "c.parquet", "PAR1 cut short");
        await Expect(page.Find(AriaRole.Region, "Window results")).ToContainTextAsync("east");
        await Expect(page.Link("raw/inbox/c.parquet")).ToHaveAttributeAsync("href", "/data/local/raw/inbox/c.parquet?view=doctor");
        await StudioSite.AssertAccessibleAsync(page);
        await Figure(page, "Rows late").GetByRole(AriaRole.Link).ClickAsync();
        await Expect(page.Find(AriaRole.Grid, "Late rows")).ToContainTextAsync("west");

        await page.GetByRole(AriaRole.Navigation, new() { Name = "Hubs" }).Find(AriaRole.Link, "Home").ClickAsync();
        await Expect(page.Panel().Find(AriaRole.Table, "Streams")).ToContainTextAsync("1 file set aside");
    }

    private static ILocator Figure(IPage page, string name) => page.Panel().Locator($"dt:text-is('{name}') + dd");

    private static void Drop(StudioSite site, string name, string text)
    {
        site.Lake.Write("staging/next", text);
        File.Move(site.Lake.PathOf("staging/next"), site.Lake.PathOf($"raw/inbox/{name}"));
    }

    private static async Task UploadAsync(IPage page, string name, string text)
    {
        var chooser = await page.RunAndWaitForFileChooserAsync(() => page.Button("Upload").ClickAsync());
        await chooser.SetFilesAsync(new FilePayload { Name = name, MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(text) });
    }

    private async Task<StudioSite> StartAsync(StreamOptions options)
    {
        var site = await StudioSite.StartAsync(chromium);
        Directory.CreateDirectory(site.Lake.PathOf("raw/inbox"));
        var load = new LoadDefinition { Source = "raw/inbox", Target = "bronze/inbox", Watch = true, Stream = options };
        site.Services.GetRequiredService<SavedLoadBook>().Save(new() { Name = "inbox", Load = load }, null);
        return site;
    }
}
