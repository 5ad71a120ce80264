using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class FormatTests(Chromium chromium)
{
    [Fact]
    public async Task Nested_json_expands_and_is_flattened_profiled_and_loaded()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var visitors = Enumerable.Range(1, 900).Select(id => JsonSerializer.Serialize(
            new { id, buys = Enumerable.Range(1, id % 4).Select(items => new { items }), tags = Enumerable.Repeat("x", 2) }));
        site.Lake.Write("raw/visits/a.json", string.Join('\n', visitors.Take(500)));
        site.Lake.Write("raw/visits/b.json.gz", Gzip(string.Join('\n', visitors.Skip(500))));
        var page = await site.OpenAsync("/data/local/raw/visits?as=dataset");

        await page.Cell("""[{"items":1},{"items":2}]""").First.ClickAsync();
        await Expect(page.Find(AriaRole.Region, "Nested value").Find(AriaRole.Button, "[1]")).ToBeVisibleAsync();
        await page.Button("Flatten").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("First 1,000 of 1,350 rows");
        await Expect(page.Panel()).ToContainTextAsync("Left out: 225 records with an empty array.");
        await page.GetByLabel("Keep rows with empty arrays").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("First 1,000 of 1,575 rows");
        await page.Button("Arrays: buys").ClickAsync();
        await page.ChooseAsync("tags");
        await Expect(page.Header("tags text")).ToBeVisibleAsync();
        await page.Button("Profile").ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex("view=profile"));
        await page.ReloadAsync();
        await Expect(page.Panel()).ToContainTextAsync("Covers only the preview");
        await page.Button("Profile all rows").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Covers everything: 3,150 rows.");
        await Expect(page.Find(AriaRole.Cell, "450 14.3%")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);

        await page.LoadIntoAsync("gold/buys");
        var loaded = Chdb.Read(site.Lake.PathOf("gold/buys"), "count(), uniqExact(id), sum(buys_items)").Rows;
        Assert.Equal(["3150", "900", "4500"], Assert.Single(loaded));
    }

    [Fact]
    public async Task A_broken_record_in_packed_json_deep_in_the_lake_is_diagnosed_and_the_rest_is_charted()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var lines = Enumerable.Range(1, 40).Select(id => id == 7 ? "{\"city\": oops}" : $"{{\"city\":\"c{id % 3}\",\"amount\":{id}}}");
        site.Lake.Write("raw/web/clickstream-events/2025/a.bin", Gzip(string.Join('\n', lines)));
        var page = await site.OpenAsync("/data/local/raw/web/clickstream-events/2025/a.bin?view=doctor");

        await Expect(page.Panel()).ToContainTextAsync("1 of 40 rows malformed.");
        await Expect(page.Find(AriaRole.Region, "Remedies")).ToContainTextAsync("Broken record");
        await Expect(page.Link("Raw bytes")).ToBeHiddenAsync();
        await page.Button("Chart").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Img, new() { Name = "amount by city" })).ToContainTextAsync("c2");
        await page.Button("Folders above").ClickAsync();
        await page.ChooseAsync("web");
        await Expect(page.Link("clickstream-events")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_row_tag_and_a_sheet_are_chosen_and_a_workbook_cannot_be_replaced_by_text()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var items = string.Concat(Enumerable.Range(1, 30).Select(id => $"<item id='{id}'><size><width>{id}</width></size></item>"));
        site.Lake.Write("raw/a.xml.gz", Gzip($"<shop>{items}<clerk><name>Ada</name></clerk><clerk><name>Bo</name></clerk></shop>"));
        site.Lake.Write("raw/b.xlsx", Workbooks.Of(("North", Sheet("fjord")), ("South", Sheet("dune"))));
        var page = await site.OpenAsync("/data/local/raw/a.xml.gz?view=schema");

        await Expect(page.Find(AriaRole.Region, "Schema")).ToContainTextAsync("width");
        await Expect(page.Panel()).ToContainTextAsync("XML in gzip");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Table").ClickAsync();
        await page.Button("Row tag: item").ClickAsync();
        await page.ChooseAsync("clerk");
        await Expect(page.Cell("Ada")).ToBeVisibleAsync();

        await page.GotoAsync("/data/local/raw/b.xlsx");
        await page.Button("Sheet: North").ClickAsync();
        await page.ChooseAsync("South");
        await Expect(page.Cell("dune")).ToBeVisibleAsync();
        await Expect(page.Panel()).Not.ToContainTextAsync("Delimiter");
        await page.Button("Doctor").ClickAsync();
        await page.Button("Save result").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Menuitem)).ToHaveTextAsync(["As a new CSV file…", "As a new Parquet file…"]);

        static string Sheet(string place) => "<row r='1'><c r='A1' t='str'><v>place</v></c><c r='B1' t='str'><v>n</v></c></row>"
            + $"<row r='2'><c r='A2' t='str'><v>{place}</v></c><c r='B2'><v>7</v></c></row>";
    }

    [Fact]
    public async Task A_late_value_widens_the_table_and_its_export_which_tells_of_malformed_rows()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var rows = string.Concat(Enumerable.Range(1, 90_000).Select(id => $"{id},=A{id},{id % 7}\n"));
        site.Lake.Write("raw/a.csv", $"id,note,size\n{rows}0,a,1,2,3\n0,b,2.5\n");
        var page = await site.OpenAsync("/data/local/raw/a.csv");
        await Expect(page.Panel().GetByRole(AriaRole.Columnheader, new() { Name = "size decimal" })).ToBeVisibleAsync();

        await page.Button("Export").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("1 malformed row will be left out");
        var lines = File.ReadAllLines(await (await DownloadAsync(page, "CSV for a spreadsheet")).PathAsync());
        Assert.Equal(90_002, lines.Length);
        Assert.Contains("'=A1", lines[1], StringComparison.Ordinal);

        await page.Button("Export").ClickAsync();
        var parquet = await DownloadAsync(page, "Parquet");
        await parquet.SaveAsAsync(site.Lake.PathOf($"raw/{parquet.SuggestedFilename}"));
        await page.GotoAsync("/data/local/raw/a.parquet?view=metadata");
        await Expect(page.Cell("90,001")).ToHaveCountAsync(3);
        await Expect(page.Cell("90000")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task An_export_that_fails_midway_is_a_failed_download()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        foreach (var name in "ab")
            site.Lake.Write($"raw/in/{name}.csv", "id,note\n" + string.Concat(Enumerable.Repeat("1,some words\n", 200_000)));
        var page = await site.OpenAsync("/data/local/raw/in?as=dataset");
        await Expect(page.Header("id long")).ToBeVisibleAsync();
        await page.Button("Export").ClickAsync();
        var url = await page.Find(AriaRole.Link, "Download").GetAttributeAsync("href");

        File.Delete(site.Lake.PathOf("raw/in/b.csv"));

        using var client = new HttpClient();
        await Assert.ThrowsAsync<HttpRequestException>(() =>
            client.GetByteArrayAsync(new Uri(site.Url + url), TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_profile_of_500_columns_draws_few_of_them_and_finds_any()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var columns = Enumerable.Range(1, 500);
        site.Lake.Write("raw/a.csv", $"{string.Join(',', columns.Select(i => $"c{i}"))}\n{string.Join(',', columns)}\n");
        var page = await site.OpenAsync("/data/local/raw/a.csv?view=profile");

        await Expect(page.Find(AriaRole.Rowheader, "c1 long")).ToBeVisibleAsync();
        Assert.InRange(await page.GetByRole(AriaRole.Rowheader).CountAsync(), 1, 120);
        await page.Find(AriaRole.Searchbox, "Find a column").FillAsync("c499");
        await Expect(page.GetByRole(AriaRole.Rowheader)).ToHaveTextAsync(["c499 long"]);
    }

    private static async Task<IDownload> DownloadAsync(IPage page, string format)
    {
        await page.GetByRole(AriaRole.Radio, new() { Name = format }).CheckAsync();
        await Expect(page.Find(AriaRole.Link, "Download")).Not.ToHaveAttributeAsync("href", new Regex("=Csv$"));
        var download = await page.RunAndWaitForDownloadAsync(() => page.Find(AriaRole.Link, "Download").ClickAsync());
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeHiddenAsync();
        return download;
    }

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }
}
