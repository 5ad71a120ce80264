using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class RemedyTests(Chromium chromium)
{
    private const string Doctor = "/data/local/raw/a.csv?view=doctor";

    [Fact]
    public async Task A_picked_column_and_a_typed_value_reach_the_loaded_table()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", Stock("201,north,cold,dry,5\n202,south,dry,twelve\n"));
        var page = await site.OpenAsync(Doctor);

        await page.GetByLabel("Into column").SelectOptionAsync(new SelectOptionValue { Label = "site" });
        await Expect(page.Find(AriaRole.Region, "Remedies").Find(AriaRole.Cell, "north,cold")).ToBeVisibleAsync();
        await page.Button("Apply").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("No malformed row in 202 rows. 1 repaired.");
        await page.GetByRole(AriaRole.Button, new() { Name = "Wrong type" }).ClickAsync();
        await page.GetByLabel("New value").FillAsync("12");
        await page.Button("Apply").ClickAsync();
        await Expect(page.Header("count long")).ToBeVisibleAsync();

        await page.LoadIntoAsync("gold/stock");
        var loaded = Chdb.Read(site.Lake.PathOf("gold/stock"), "site, count + 1", "where id > 200 order by id").Rows;
        Assert.Equal(["north,cold 6", "south 13"], loaded.Select(row => string.Join(' ', row)));
    }

    [Fact]
    public async Task A_row_past_the_size_limit_is_split_again()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", string.Join(',', Enumerable.Range(1, 4000).Select(id => $"{id},{new string('x', 5000)},2025-01-02")));
        var page = await site.OpenAsync("/data/local/raw/a.csv");

        await page.Button("Re-split it…").Or(page.Button("Open the doctor")).ClickAsync();
        await page.Find(AriaRole.Spinbutton, "Fields per row").FillAsync("3");
        await page.Button("Apply").ClickAsync();

        await Expect(page.Panel()).ToContainTextAsync("No malformed row in 4,000 rows.");
    }

    [Fact]
    public async Task A_folder_tells_of_drift_and_marker_files_and_leads_to_the_doctor_of_a_bad_file()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", Stock());
        site.Lake.Write("raw/in/b.csv", Stock("201,north\n"));
        site.Lake.Write("raw/in/c.csv", "id,site,state,count,extra\n1,east,dry,2,yes\n");
        site.Lake.Write("raw/in/_SUCCESS", "");
        var page = await site.OpenAsync("/data/local/raw/in?as=dataset");

        await Expect(page.Panel()).ToContainTextAsync("Other columns in c.csv. Passed over: _SUCCESS.");
        await page.Button("Open the doctor").ClickAsync();
        await page.Link("Open b.csv in the doctor").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("1 of 201 rows malformed.");
    }

    [Fact]
    public async Task Saved_choices_apply_to_the_folder_and_its_chart_until_the_file_is_replaced()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", Stock("201,north,dry\n"));
        var page = await site.OpenAsync("/data/local/raw/in/a.csv?view=doctor");
        await page.Button("Apply").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("1 repaired.");
        await page.Button("Save choices").ClickAsync();
        await page.Button("Save").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Saved choices for");

        var folder = await site.OpenAsync("/data/local/raw/in?as=dataset&view=chart");
        await Expect(folder.Panel()).ToContainTextAsync("Covers everything: 201 rows.");

        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("Replace the original…");
        await page.Button("Replace").ClickAsync();
        await Expect(page.Button("Load the folder")).ToBeVisibleAsync();
        await Expect(page.GetByText("Saved choices for")).ToBeHiddenAsync();
        Assert.Equal("201,north,dry,", File.ReadLines(site.Lake.PathOf("raw/in/a.csv")).Last());
    }

    [Fact]
    public async Task The_keyboard_alone_applies_a_remedy_and_undoes_it_without_losing_its_place()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", Stock("201,north,dry\n"));
        var page = await site.OpenAsync(Doctor);
        await Expect(page.Panel()).ToContainTextAsync("Affects 1 row");

        await PressAsync(page.Button("Apply"));
        await Expect(page.Panel()).ToContainTextAsync("1 repaired.");
        await Expect(page.Button("Apply")).ToBeHiddenAsync();
        await Expect(page.Panel().Locator(":focus")).ToHaveCountAsync(1);
        await PressAsync(page.Button("Undo"));
        await Expect(page.Panel()).ToContainTextAsync("1 of 201 rows malformed.");

        async Task PressAsync(ILocator button)
        {
            for (var tabs = 0; tabs < 120 && !await button.EvaluateAsync<bool>("button => button === document.activeElement"); tabs++)
                await page.Keyboard.PressAsync("Tab");
            await Expect(button).ToBeFocusedAsync();
            await page.Keyboard.PressAsync("Enter");
        }
    }

    [Fact]
    public async Task A_dropped_file_is_uploaded_and_offers_the_runner_up_of_its_delimiter()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/keep.csv", "a\n1\n");
        var page = await site.OpenAsync("/data/local/raw");
        await Expect(page.Link("keep.csv")).ToBeVisibleAsync();
        var dragged = await page.EvaluateHandleAsync(
            "text => { const data = new DataTransfer(); data.items.add(new File([text], 'new.csv')); return data; }",
            "a;b|c\ng;x|y\nd;e|f\n");

        await page.Link("keep.csv").DispatchEventAsync("drop", new { dataTransfer = dragged });
        await page.Link("new.csv").ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Delimiter:" }).ClickAsync();
        await page.GetByRole(AriaRole.Menuitem, new() { Name = "Runner-up:" }).First.ClickAsync();

        await Expect(page).ToHaveURLAsync(new Regex("delimiter="));
    }

    private static string Stock(string last = "") =>
        $"id,site,state,count\n{string.Concat(Enumerable.Range(1, 200).Select(id => $"{id},west,dry,{id % 9}\n"))}{last}";
}
