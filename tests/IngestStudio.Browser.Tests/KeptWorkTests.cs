using IngestStudio.Components.Monitor;
using IngestStudio.Loads;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class KeptWorkTests(Chromium chromium)
{
    [Fact]
    public async Task Unsaved_work_of_every_kind_outlives_a_restart_of_the_server()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/orders.csv", "id,item\n1,tent\n2,mug,spare\n3,mat\n");
        var run = await site.Runs.StartAsync(new LoadDefinition { Source = "raw/orders.csv", Target = "bronze/orders" });
        await site.Runs.WatchAsync(run.Id, default).LastAsync();
        var page = await site.OpenAsync(MonitorHub.LinkToRejects(run));
        await page.Button("Correct").ClickAsync();
        await page.Find(AriaRole.Textbox, "Rejected row 1").FillAsync("2,mug");
        await Expect(page.GetByText("Ready to replay")).ToBeVisibleAsync();

        await page.OpenHubAsync("Develop");
        await page.Button("New SQL script").ClickAsync();
        await page.Editor().RunAsync("SELECT 6 * 7 AS answer");
        await Expect(page.Cell("42")).ToBeVisibleAsync();

        await page.OpenHubAsync("Loads");
        await page.Button("New load").ClickAsync();
        await page.Button("raw").ClickAsync();
        await page.Button("orders.csv").ClickAsync();
        await page.Button("Steps").ClickAsync();
        await page.Button("Filter rows").ClickAsync();
        await page.Find(AriaRole.Textbox, "Keep rows where").FillAsync("id > 1");
        await Expect(page.Cell("mat")).ToBeVisibleAsync();
        await Expect(page.Cell("tent")).ToBeHiddenAsync();

        await site.RestartAsync(page);

        await Expect(page.Find(AriaRole.List, "Steps")).ToContainTextAsync("id > 1");
        await page.Find(AriaRole.Tab, "SQL script unsaved").PressAsync("Delete");
        await Expect(page.Code()).ToContainTextAsync("answer");
        await page.Find(AriaRole.Tab, "Rejects orders").ClickAsync();
        await page.Button("Replay 1 row").ClickAsync();
        await Expect(page.GetByText("1 row committed as version 1")).ToBeVisibleAsync();
    }
}
