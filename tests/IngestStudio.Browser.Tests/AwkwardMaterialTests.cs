using IngestStudio.Components.Data;
using IngestStudio.Lake;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class AwkwardMaterialTests(Chromium chromium)
{
    [Fact]
    public async Task Names_and_text_of_any_kind_stay_text_from_the_listing_to_the_table()
    {
        const string Folder = "100% #1 \"q\" it's <b>&x";
        const string File = "מכירות 売上 50%25 #2 <img src=x>.csv";
        const string Markup = "<script>alert(1)</script>";
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write($"raw/{Folder}/{File}", $"العميل,商品名,<i>it's [n]</i>\nمحمد علي,抹茶,1\n{Markup},김밥,2\n");
        var page = await site.OpenAsync("/data/local/raw");
        await page.Link(Folder).ClickAsync();
        await page.Link(File).ClickAsync();
        await Expect(page.Header("<i>it's [n]</i> long")).ToBeVisibleAsync();

        page = await site.OpenAsync(await page.CopyLinkAsync());
        await page.Button("Query").ClickAsync();
        await Expect(page.Find(AriaRole.Grid, "Result").Find(AriaRole.Gridcell, Markup)).ToBeVisibleAsync();
        await page.Panel().Find(AriaRole.Button, "Chart").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Img).First).ToContainTextAsync(Markup);

        await page.Find(AriaRole.Tab, File).ClickAsync();
        await page.LoadIntoAsync($"bronze/{Folder}");
        await page.Link("Open table").ClickAsync();
        await Expect(page.Cell("抹茶")).ToBeVisibleAsync();
        await page.Button("Query").ClickAsync();
        await Expect(page.Find(AriaRole.Grid, "Result").Find(AriaRole.Gridcell, "محمد علي")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_rejected_row_far_longer_than_a_usual_message_is_corrected_and_replayed()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var note = string.Concat(Enumerable.Repeat("long ", 20_000));
        site.Lake.Write("raw/notes.csv", $"id,note\n1,short\n2,short\n3,{note},spare\n4,short\n");
        var run = await site.Runs.StartAsync(new() { Source = "raw/notes.csv", Target = "bronze/notes" });
        await site.Runs.WatchAsync(run.Id, default).LastAsync();
        var page = await site.OpenAsync($"/monitor/{run.Id}/rejects?view=correct");

        await page.Find(AriaRole.Textbox, "Rejected row 1").FillAsync($"3,{note}");
        await page.Button("Replay 1 row").ClickAsync();

        await Expect(page.GetByText("1 row committed as version 1")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Five_hundred_columns_with_megabyte_cells_are_previewed_queried_and_loaded()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var columns = Enumerable.Range(1, 499).ToList();
        var rows = Enumerable.Range(1, 3).Select(row => $"{new string('x', 1 << 20)},{string.Join(',', columns.Select(n => n * row))}\n");
        site.Lake.Write("raw/wide.csv", $"note,{string.Join(',', columns.Select(n => $"n{n}"))}\n{string.Concat(rows)}");
        var page = await site.OpenAsync(DataLinks.To(LakePath.Parse("raw/wide.csv")).Path);
        await SeeTheLastCellAsync();

        await page.Button("Query").ClickAsync();
        await Expect(page.Find(AriaRole.Grid, "Result")).ToBeVisibleAsync();
        await SeeTheLastCellAsync();

        await page.Find(AriaRole.Tab, "wide.csv").ClickAsync();
        await page.LoadIntoAsync("bronze/wide");
        await page.Link("Open table").ClickAsync();
        await SeeTheLastCellAsync();

        async Task SeeTheLastCellAsync()
        {
            await page.Cell("1").ClickAsync();
            await page.Keyboard.PressAsync("Control+End");
            await Expect(page.Cell("1497")).ToBeInViewportAsync();
        }
    }
}
