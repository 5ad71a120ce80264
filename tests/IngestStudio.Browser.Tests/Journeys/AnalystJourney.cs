using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests.Journeys;

public sealed class AnalystJourney(Chromium chromium)
{
    private static readonly string[] Cities = ["Oslo", "Lima", "京都", "القاهرة"];

    public static TheoryData<string> Looks => Journey.Looks("light-1280");

    [Theory]
    [MemberData(nameof(Looks))]
    public async Task A_file_in_an_unknown_lake_is_found_understood_queried_charted_and_shared(string look)
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("archive/2019/stock.csv", "item,count\ntent,4\n");
        site.Lake.Write("raw/shops/2025/orders q1 #2.csv", "id,city,amount\n"
            + string.Concat(Enumerable.Range(0, 3000).Select(id => $"{id},{Cities[id % 4]},{1 + (id % 4)}.50\n")));
        var journey = new Journey(site, "analyst", look);
        var page = await journey.OpenAsync("/");
        var browse = page.Panel().GetByRole(AriaRole.Link, new() { Name = "Browse" });
        await journey.SeeAsync(browse, "home");

        await browse.ClickAsync();
        await page.Find(AriaRole.Searchbox, "Search").FillAsync("orders");
        await journey.SeeAsync(page.Link("raw/shops/2025/orders q1 #2.csv"), "search");

        await page.Link("raw/shops/2025/orders q1 #2.csv").ClickAsync();
        await journey.SeeAsync(page.GetByText("First 1,000 of 3,000 rows"), "preview");

        var header = page.GetByRole(AriaRole.Switch, new() { Name = "With column header" });
        await header.ClickAsync();
        await journey.SeeAsync(page.Cell("amount"), "no-header");
        await header.ClickAsync();
        await Expect(page.Header("city text")).ToBeVisibleAsync();

        await page.Button("Profile").ClickAsync();
        await page.Button("Profile all rows").ClickAsync();
        await journey.SeeAsync(page.Panel().GetByText("2999", new() { Exact = true }), "profile");

        await page.Button("Query").ClickAsync();
        await journey.SeeAsync(page.Find(AriaRole.Grid, "Result").Find(AriaRole.Gridcell, "京都").First, "first-rows");

        await page.Editor().RunAsync("""
            SELECT city, SUM(amount) AS takings
            FROM OPENROWSET(BULK 'raw/shops/2025/orders q1 #2.csv', FORMAT = 'CSV', PARSER_VERSION = '2.0', HEADER_ROW = TRUE) AS orders
            GROUP BY city
            """);
        await journey.SeeAsync(page.Panel().GetByRole(AriaRole.Gridcell, new() { Name = "3375" }), "query");

        await page.Panel().Find(AriaRole.Button, "Chart").ClickAsync();
        await page.Button("Pie").ClickAsync();
        await journey.SeeAsync(Pie(page), "chart");

        var colleague = await journey.OpenAsync(await page.CopyLinkAsync());
        await journey.SeeAsync(colleague.Code().GetByText("takings"), "link");
        await colleague.Button("Run").ClickAsync();
        await journey.SeeAsync(Pie(colleague), "shared-chart");
    }

    private static ILocator Pie(IPage page) => page.Find(AriaRole.Img, "Pie chart: Sum of takings by city").GetByText("القاهرة").First;
}
