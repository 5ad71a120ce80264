using IngestStudio.Demo;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

/// <summary>The main job, from end to end.</summary>
public sealed class FirstLoadTests(Chromium chromium)
{
    [Fact]
    public async Task A_file_is_found_previewed_charted_and_loaded_while_a_colleague_watches()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var rows = Enumerable.Range(1, 2000).Select(id => id == 4 ? "4,Oslo,2.50,surplus" : $"{id},{(id % 2 == 0 ? "Oslo" : "Lima")},2.50");
        site.Lake.Write("raw/shop/orders.csv", string.Join('\n', rows.Prepend("id,city,amount")));
        var colleague = await site.OpenAsync("/monitor");
        var page = await site.OpenAsync("/");

        await page.Find(AriaRole.Link, "Data").ClickAsync();
        foreach (var name in new[] { "raw", "shop", "orders.csv" })
            await page.Link(name).ClickAsync();
        await Expect(page.Header("amount decimal(18,2)")).ToBeVisibleAsync();

        var header = page.GetByRole(AriaRole.Switch, new() { Name = "With column header" });
        await header.ClickAsync();
        await Expect(page.Header("C3 text")).ToBeVisibleAsync();
        await Expect(page.Cell("amount")).ToBeVisibleAsync();
        await header.ClickAsync();
        await Expect(page.Header("city text")).ToBeVisibleAsync();

        var malformed = page.Panel().GetByRole(AriaRole.Row).Nth(4);
        await Expect(malformed).ToContainTextAsync("Line 5: ");
        await Expect(malformed).ToContainTextAsync("4,Oslo,2.50,surplus");
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Chart").ClickAsync();
        await Expect(page.Find(AriaRole.Img, "Bar chart: Sum of amount by city")).ToContainTextAsync("Lima");

        await page.Button("Load").ClickAsync();
        await Expect(page.Button("Start load")).ToBeEnabledAsync();
        site.Store.Close();
        await page.Button("Start load").ClickAsync();
        await Expect(colleague.Find(AriaRole.Cell, "Running")).ToBeVisibleAsync();
        await Expect(colleague.GetByRole(AriaRole.Progressbar)).Not.ToHaveAttributeAsync("aria-valuenow", "100");
        site.Store.Open();
        await Expect(colleague.Find(AriaRole.Cell, "Succeeded")).ToBeVisibleAsync();
        await Expect(colleague.GetByRole(AriaRole.Progressbar)).ToHaveAttributeAsync("aria-valuenow", "100");

        await page.Link("Open table").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("First 1,000 of 1,999 rows");
        await Expect(page.Cell("Lima").First).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Home_leads_to_the_broken_demo_file_in_one_click()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var page = await site.OpenAsync("/");
        await StudioSite.AssertAccessibleAsync(page);

        await page.GetByRole(AriaRole.Link, new() { Name = "Open the broken file" }).ClickAsync();

        await Expect(page).ToHaveURLAsync($"/data/local/{DemoLake.BrokenFile}");
        await Expect(page.Find(AriaRole.Heading, "This file has lost its line ends")).ToBeVisibleAsync();
        await Expect(page.Button("Delimiter: Comma")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Apply suggested repairs").ClickAsync();
        await Expect(page.Header("Quantity long")).ToBeVisibleAsync();
    }
}
