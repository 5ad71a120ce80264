using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class TopicTests(Chromium chromium)
{
    [Fact]
    public async Task A_broker_is_added_peeked_at_and_loaded_continuously_and_the_demo_stream_runs_without_one()
    {
        using var broker = new TestBroker();
        broker.CreateTopic("web.orders", 2);
        broker.Send("web.orders", 1, """{"item":"tent"}""", "<b>not json</b>");
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var page = await site.OpenAsync("/manage");
        await page.OpenDialogAsync("New connection");
        await page.Find(AriaRole.Combobox, "Kind").SelectOptionAsync("Azure Event Hubs");
        await page.Find(AriaRole.Textbox, "Connection string").FillAsync("no such thing");
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Enter the connection string of a shared access policy");
        await page.Find(AriaRole.Combobox, "Kind").SelectOptionAsync("Kafka");
        await page.Find(AriaRole.Textbox, "Name").FillAsync("bus");
        await page.Find(AriaRole.Textbox, "Bootstrap servers").FillAsync(broker.Servers);
        await page.Find(AriaRole.Combobox, "Encryption").SelectOptionAsync("Do not encrypt");
        await page.Button("Test connection").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Connected to Kafka, with 1 topic.");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Save").ClickAsync();

        await page.Link("Browse").ClickAsync();
        await page.Find(AriaRole.Treeitem, "web.orders").ClickAsync();
        await Expect(page.Cell("tent")).ToBeVisibleAsync();
        await page.Button("Raw").ClickAsync();
        await Expect(page.Cell("<b>not json</b>")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Load continuously").ClickAsync();
        await Expect(page.Cell("tent")).ToBeVisibleAsync();
        await page.Button("Save and start").ClickAsync();
        await Expect(Figure(page, "Rows loaded")).ToHaveTextAsync("1");
        await page.Link("topic:bus/web.orders").ClickAsync();
        await page.Button("Send sample transactions").ClickAsync();
        await page.Button("Send").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("of 202 messages");

        await page.GotoAsync("/");
        await page.GetByText("Watch a stream").ClickAsync();
        await page.Button("Start transactions-per-minute").ClickAsync();
        await Expect(Figure(page, "Rows loaded")).ToHaveTextAsync("1,000");
        await page.Button("Send sample transactions").ClickAsync();
        await Expect(Figure(page, "Rows late")).ToHaveTextAsync("3");
        await Expect(Figure(page, "Rows rejected")).ToHaveTextAsync("1");
    }

    private static ILocator Figure(IPage page, string name) => page.Panel().Locator($"dt:text-is('{name}') + dd");
}
