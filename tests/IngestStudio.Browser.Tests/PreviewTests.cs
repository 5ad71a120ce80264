using IngestStudio.Loads;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class PreviewTests(Chromium chromium)
{
    [Fact]
    public async Task A_setting_takes_effect_at_once_and_lives_in_the_url()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id;name;size\n1;a|b;5\n2;c;6\n");
        var page = await site.OpenAsync("/data/local/raw/a.csv");
        await Expect(page.Header("id long")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Delimiter: Semicolon").ClickAsync();
        await page.ChooseAsync("None");
        await Expect(page.Cell("1;a|b;5")).ToBeVisibleAsync();
        await page.ReloadAsync();
        await Expect(page.Cell("1;a|b;5")).ToBeVisibleAsync();

        await page.Button("Encoding: utf-8").ClickAsync();
        await page.ChooseAsync("Other…");
        await page.Find(AriaRole.Textbox, "Encoding").FillAsync("klingon");
        await page.Button("Apply").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync("klingon");
        await page.Button("Use detected settings").ClickAsync();
        await Expect(page.Cell("a|b")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Cells_are_copied_as_text_and_nulls_differ_from_empty_text()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id,note,size\n1,=1+1,-5\n2,\"\",\n3,\"two\nlines\",7\n");
        var page = await site.OpenAsync("/data/local/raw/a.csv");
        await Expect(page.Panel().GetByRole(AriaRole.Row).Nth(2).GetByRole(AriaRole.Gridcell)).ToHaveTextAsync(["2", "", "null"]);

        await page.Cell("=1+1").ClickAsync();
        await page.Cell("7").ClickAsync(new() { Modifiers = [KeyboardModifier.Shift] });

        Assert.Equal("'=1+1\t-5\n\t\n\"two\nlines\"\t7\n", await page.CopyAsync());
    }

    [Fact]
    public async Task Five_hundred_columns_and_a_huge_cell_cost_only_what_is_in_view()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        string Line(Func<int, string> cell) => string.Join(',', Enumerable.Range(1, 500).Select(cell)) + "\n";
        site.Lake.Write("raw/wide.csv", Line(i => $"c{i}") + Line(i => $"{i}") + Line(i => i == 500 ? new string('x', 200_000) : $"{-i}"));
        var page = await site.OpenAsync("/data/local/raw/wide.csv");

        // Columns are fitted once the first rows are there.
        await Expect(page.Cell("-1")).ToBeVisibleAsync();
        var before = (await page.Header("c1 long").BoundingBoxAsync())!;
        Assert.InRange(await page.GetByRole(AriaRole.Columnheader).CountAsync(), 5, 40);

        await page.Mouse.MoveAsync(before.X + before.Width - 3, before.Y + 10);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(before.X + before.Width + 97, before.Y + 10);
        await page.Mouse.UpAsync();
        await Expect(page.Header("c1 long")).ToHaveCSSAsync("width", $"{before.Width + 100}px");

        await page.Keyboard.PressAsync("Control+End");
        await Expect(page.Cell("500")).ToBeInViewportAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("of 200,000 characters");
    }

    [Fact]
    public async Task A_failed_preview_never_looks_like_an_empty_file()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/empty.csv", "");
        site.Lake.Write("raw/cut.parquet", [.. "PAR1"u8, .. new byte[200]]);
        var page = await site.OpenAsync("/data/local/raw/empty.csv");
        await Expect(page.Find(AriaRole.Heading, "This file is empty")).ToBeVisibleAsync();

        await page.Find(AriaRole.Treeitem, "cut.parquet").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync("cut.parquet");
    }

    [Fact]
    public async Task An_open_table_shows_a_new_commit_when_its_tab_comes_back()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id,city\n1,Oslo\n");
        var load = new LoadDefinition { Source = "raw/a.csv", Target = "gold/t", Mode = WriteMode.Append, PartitionBy = ["city"] };
        async Task AppendAsync() => await site.Runs.WatchAsync((await site.Runs.StartAsync(load)).Id, default).LastAsync();
        await AppendAsync();
        var page = await site.OpenAsync("/data/local/gold/t");
        await Expect(page.Cell("Oslo")).ToHaveCountAsync(1);

        await page.Button("Show files").ClickAsync();
        await Expect(page.Link("_delta_log")).ToBeVisibleAsync();
        await AppendAsync();
        await page.GetByRole(AriaRole.Tab).First.ClickAsync();

        await Expect(page.Cell("Oslo")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task A_chart_says_what_it_covers_reads_all_rows_on_request_and_exports()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv",
            "city,amount\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => i % 2 == 0 ? "<b>Oslo,2\n" : "Lima,1\n")));
        var page = await site.OpenAsync("/data/local/raw/a.csv", ColorScheme.Dark);
        await page.Button("Chart").ClickAsync();
        var chart = page.Find(AriaRole.Img, "Bar chart: Sum of amount by city");
        await Expect(chart).ToContainTextAsync("<b>Oslo");
        await Expect(page.Panel()).ToContainTextAsync("Covers only the preview: the first 1,000 rows.");
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Chart all rows").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Covers everything: 3,000 rows.");
        await page.WaitForFunctionAsync("() => document.querySelector('.js-plotly-plot').data[0].y.join() === '3000,1500'");

        var picture = await page.RunAndWaitForDownloadAsync(() => page.Button("Export PNG").ClickAsync());
        Assert.Equal("a.png", picture.SuggestedFilename);
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(await picture.PathAsync())[1..4]);

        await page.Find(AriaRole.Combobox, "Aggregation").ClickAsync();
        await page.Find(AriaRole.Option, "Max").ClickAsync();
        await page.WaitForFunctionAsync("() => document.querySelector('.js-plotly-plot').data[0].y.join() === '2,1'");
        await page.Button("Pie").ClickAsync();
        await Expect(page.Find(AriaRole.Img, "Pie chart: Max of amount by city")).ToContainTextAsync("66.7%");
    }
}
