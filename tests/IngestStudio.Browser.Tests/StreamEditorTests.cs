using IngestStudio.SavedLoads;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class StreamEditorTests(Chromium chromium)
{
    private const string Tills = "at,shop,amount\n2024-03-01T10:01:00,Leeds,1.25\n2024-03-01T10:31:00,Leeds,2.50\n";

    [Fact]
    public async Task Windows_are_set_up_beside_their_preview_and_watching_takes_the_schedule_away()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/tills/1.csv", Tills);
        var book = site.Services.GetRequiredService<SavedLoadBook>();
        var load = new SavedLoad
        {
            Name = "takings",
            Load = new() { Source = "raw/tills", Target = "gold/takings" },
            Schedule = new() { Cron = "0 6 1 1 *" },
        };
        book.Save(load, replaces: null);
        var page = await site.OpenAsync("/loads/takings");

        await page.Button("Stream").ClickAsync();
        await page.Find(AriaRole.Checkbox, "Keep watching for new files").CheckAsync();
        await page.Button("Windows").ClickAsync();
        await page.Find(AriaRole.Combobox, "Event time").SelectOptionAsync("at");
        await page.Button("Tumbling").ClickAsync();
        await page.Button("Add an aggregate").ClickAsync();
        await Expect(page.Cell("2024-03-01 10:30:00")).ToBeVisibleAsync();
        await page.Find(AriaRole.Combobox, "Length: unit").SelectOptionAsync("hours");
        await Expect(page.Cell("3.75")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Save").ClickAsync();

        await Expect(page.Button("Start")).ToBeVisibleAsync();
        var saved = book.Get("takings").Load;
        Assert.Equal((true, null, 5 * 3600), (saved.Load.Watch, saved.Schedule, saved.Load.Stream?.EventTime?.Window?.SizeSeconds));
    }

    [Fact]
    public async Task The_dialog_of_a_folder_saves_and_starts_a_load_that_watches()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/tills/1.csv", Tills);
        var page = await site.OpenAsync("/data/local/raw/tills");

        await page.Button("Load").ClickAsync();
        await page.Find(AriaRole.Checkbox, "Keep watching this folder for new files").CheckAsync();
        await page.Button("Start watching").ClickAsync();

        await Expect(page.Button("Pause bronze-tills")).ToBeVisibleAsync();
        Assert.True(site.Services.GetRequiredService<SavedLoadBook>().Get("bronze-tills").Load.Load.Watch);
    }
}
