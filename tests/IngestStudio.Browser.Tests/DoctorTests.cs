using System.Globalization;
using System.Text;
using IngestStudio.Demo;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class DoctorTests(Chromium chromium)
{
    private const string Doctor = "/data/local/raw/a.csv?view=doctor";

    [Fact]
    public async Task The_broken_demo_file_is_found_through_folder_health_repaired_and_loaded_with_its_month()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var broken = File.ReadAllBytes(Path.Join(site.DemoRoot, DemoLake.BrokenFile));
        var page = await site.OpenAsync($"/data/local/{DemoLake.SalesMonth}");

        await page.Button("Health").ClickAsync();
        await page.Link("Diagnose sales-20250417.csv").ClickAsync();
        await Expect(page.Find(AriaRole.Spinbutton, "Fields per row")).ToHaveValueAsync("11");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Apply suggested repairs").ClickAsync();
        await Expect(page.Header("Quantity long")).ToBeVisibleAsync();
        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("Replace the original…");
        await page.Button("Replace").ClickAsync();
        await page.Button("Load the folder").ClickAsync();
        await page.Find(AriaRole.Textbox, "Target table").FillAsync("gold/april");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("gold/april");
        await page.Button("Start load").ClickAsync();
        await Expect(page.Link("Open table")).ToBeVisibleAsync();

        var generator = new SalesGenerator(DemoLake.Seed);
        var sales = SalesGenerator.Spread(new DateOnly(2025, 4, 1), days: 30, rows: 60_000)
            .SelectMany(day => generator.Day(day.Day, day.Rows));
        var loaded = Assert.Single(Chdb.Read(Path.Join(site.DemoRoot, "gold/april"), "count(), sum(TotalAmount)").Rows);
        Assert.Equal(("60000", sales.Sum(sale => sale.TotalAmount)), (loaded[0], decimal.Parse(loaded[1]!, CultureInfo.InvariantCulture)));
        Assert.Equal(broken, File.ReadAllBytes(Assert.Single(Directory.GetFiles(
            Path.Join(site.DemoRoot, DemoLake.SalesMonth, "_backup")))));
    }

    [Fact]
    public async Task A_large_file_is_scanned_on_request_and_the_scan_can_be_cancelled()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var rows = string.Concat(Enumerable.Repeat($"1,{new string('x', 1000)},2\n", 70_000));
        site.Lake.Write("raw/a.csv", $"id,note,size\n{rows}2,a,3,4\n3,b,4\n");
        var page = await site.OpenAsync(Doctor);
        var scan = page.GetByRole(AriaRole.Button, new() { Name = "Scan all" });
        await Expect(page.Header("size long")).ToBeVisibleAsync();

        site.Store.HoldsReads = true;
        site.Store.Close();
        await scan.ClickAsync();
        await Expect(page.Find(AriaRole.Progressbar, "Scanned")).ToBeVisibleAsync();
        await page.Button("Cancel").ClickAsync();
        await Expect(scan).ToBeVisibleAsync();
        site.Store.Open();
        await Expect(page.Panel()).ToContainTextAsync("No malformed row in the first");

        await scan.ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("1 of 70,002 rows malformed.");
        await page.Button("Apply").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("No malformed row in 70,002 rows. 1 repaired.");
    }

    [Fact]
    public async Task Remedies_form_a_recipe_that_survives_a_reload_and_is_saved_as_a_new_file()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var original = Orders(40, (5, "5,Oslo,2,wet, torn"), (9, "9,Lima"), (20, "20,Cork"), (30, "30,Oslo,2,\"open"));
        site.Lake.Write("raw/a.csv", original);
        var page = await site.OpenAsync(Doctor);
        var (remedies, steps) = (page.Find(AriaRole.Region, "Remedies"), page.Find(AriaRole.Region, "Recipe").GetByRole(AriaRole.Listitem));
        await Expect(page.Panel()).ToContainTextAsync("4 of 40 rows malformed.");
        await Expect(remedies.Find(AriaRole.Cell, "wet, torn")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Apply").ClickAsync();
        await Expect(remedies).ToContainTextAsync("Affects 2 rows");
        await page.Button("This row").ClickAsync();
        await page.Button("Edit the row by hand").ClickAsync();
        await Expect(page.Button("Apply")).ToBeDisabledAsync();
        var essay = new string('x', 3000);
        await page.Find(AriaRole.Textbox, "Raw row").FillAsync($"9,Lima,7,{essay}");
        await page.Button("Apply").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("2 of 40 rows malformed. 2 repaired.");
        await page.Button("Apply suggested repairs").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("1 of 40 rows malformed. 3 repaired.");

        await page.ReloadAsync();
        await Expect(steps).ToContainTextAsync(["Merge surplus fields into note", "Edit by hand", "Suggested repairs"]);
        await page.Button("Undo").ClickAsync();
        await Expect(steps).ToHaveCountAsync(2);
        await page.Button("Redo").ClickAsync();
        await Expect(steps).ToHaveCountAsync(3);
        await page.Button("Remove: Merge surplus fields into note").ClickAsync();
        await Expect(steps).ToContainTextAsync(["Edit by hand", "Suggested repairs"]);
        await Expect(steps).ToHaveCountAsync(2);
        await Expect(page.Panel()).ToContainTextAsync("2 of 40 rows malformed. 2 repaired.");
        await page.Button("Undo").ClickAsync();
        await Expect(steps).ToHaveCountAsync(3);

        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("As a new CSV file…");
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Saved 39 rows");
        await page.Button("Open the result").ClickAsync();
        await Expect(page).ToHaveURLAsync("/data/local/raw/_repaired/a.csv");
        var saved = File.ReadAllLines(site.Lake.PathOf("raw/_repaired/a.csv"));
        Assert.Equal(("5,Oslo,2,\"wet, torn\"", $"9,Lima,7,{essay}"), (saved[5], saved[9]));
        Assert.Equal(original, File.ReadAllText(site.Lake.PathOf("raw/a.csv")));
    }

    [Fact]
    public async Task A_finding_deep_in_a_file_has_a_url_and_leads_to_its_row_and_its_bytes()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var text = Orders(90_000, (3, "3,Oslo,2,a,b"), (80_000, "80000,Cork"));
        site.Lake.Write("raw/a.csv", text);
        var page = await site.OpenAsync(Doctor, ColorScheme.Dark);

        await page.Button("Too few fields 1").ClickAsync();
        await Expect(page).ToHaveURLAsync(new System.Text.RegularExpressions.Regex("finding=too-few-fields"));
        await page.ReloadAsync();

        // Until the row arrives, several empty cells are selected in its place.
        var selected = page.Panel().GetByRole(AriaRole.Gridcell, new() { Selected = true });
        await Expect(selected.Filter(new() { HasText = "80000,Cork" })).ToBeVisibleAsync();
        await Expect(page.Find(AriaRole.Rowheader, "80000")).ToBeInViewportAsync();
        await StudioSite.AssertAccessibleAsync(page);
        await page.Link("Raw bytes").ClickAsync();
        var offset = text.IndexOf("80000,Cork", StringComparison.Ordinal);
        await Expect(page.Panel().Locator(".marked")).ToHaveTextAsync($"{offset:N0} 80000,CorkLF");
    }

    [Fact]
    public async Task The_raw_view_names_what_cannot_be_seen_even_in_a_file_that_cannot_be_read()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.bin",
            [.. "\uFEFFé\tb\r\n"u8, 1, 2, 3, 4, 5, 6, 7, 0xFF, .. Enumerable.Repeat((byte)'x', 9000), .. "end\r"u8]);
        var page = await site.OpenAsync("/data/local/raw/a.bin?encoding=utf-8");
        var raw = page.Find(AriaRole.Region, "Raw bytes");

        await page.Button("Show raw bytes").ClickAsync();
        await Expect(raw).ToContainTextAsync("BOMéTABbCRLF");
        await Expect(raw).ToContainTextAsync("U+0007FFxxx");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Hex").ClickAsync();
        await Expect(raw).ToContainTextAsync("EFBBBFC3A909620D0A");
        await page.Button("Tail").ClickAsync();
        await Expect(raw.GetByText("End of file")).ToBeInViewportAsync();
        await Expect(raw).ToContainTextAsync("640D");
    }

    [Fact]
    public async Task A_row_past_the_column_limit_is_re_split_at_a_typed_width()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var random = new Random(1);
        site.Lake.Write("raw/a.csv", string.Join(',', Enumerable.Range(0, 12_000).Select(_ => random.Next(100, 999))));
        var page = await site.OpenAsync("/data/local/raw/a.csv");

        await page.Button("Re-split it…").ClickAsync();
        await page.Find(AriaRole.Spinbutton, "Fields per row").FillAsync("4");
        await Expect(page.Panel()).ToContainTextAsync("Affects 3,000 rows");
        await page.Button("Apply").ClickAsync();

        await Expect(page.Panel()).ToContainTextAsync("No malformed row in 3,000 rows.");
        await Expect(page.Header("C4 long")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_suggested_conversion_changes_the_type_and_is_saved_as_parquet()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id,price\n1,$1.50\n2,$20.00\n3,$3.25\n");
        var page = await site.OpenAsync(Doctor);
        await Expect(page.Header("price text")).ToBeVisibleAsync();

        await page.Button("Apply").ClickAsync();
        await Expect(page.Header("price decimal(18,2)")).ToBeVisibleAsync();
        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("As a new Parquet file…");
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Saved 3 rows");

        Assert.Equal(["1|1.50", "2|20.00", "3|3.25"], Table.Of(site.Lake["raw/_repaired/a.parquet"]).Rows);
    }

    [Fact]
    public async Task An_original_that_changed_meanwhile_is_not_replaced()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", Orders(20, (7, "7,Oslo,2,\"open")));
        var page = await site.OpenAsync("/data/local/raw/a.csv");
        await page.Button("Apply suggested repairs").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("No malformed row in 20 rows. 1 repaired.");
        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("Replace the original…");

        site.Lake.Write("raw/a.csv", Orders(25));
        await page.Button("Replace").ClickAsync();

        await Expect(page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Alert)).ToContainTextAsync("changed");
        Assert.Equal(Orders(25), File.ReadAllText(site.Lake.PathOf("raw/a.csv")));
    }

    private static string Orders(int count, params (int Id, string Row)[] broken)
    {
        var (text, rows) = (new StringBuilder("id,city,crates,note\n"), broken.ToDictionary());
        string[] notes = ["held at the gate", "\"late, seal broken\"", "all in order"];
        foreach (var id in Enumerable.Range(1, count))
            text.Append(rows.GetValueOrDefault(id) ?? $"{id},{(id % 2 == 0 ? "Oslo" : "Lima")},{id % 9},{notes[id % 3]}").Append('\n');
        return text.ToString();
    }
}
