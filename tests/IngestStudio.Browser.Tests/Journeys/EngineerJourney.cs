using IngestStudio.Loads;
using IngestStudio.Runs;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests.Journeys;

public sealed class EngineerJourney(Chromium chromium)
{
    private const string Header = "id,day,item,price\n";

    public static TheoryData<string> Looks => Journey.Looks("dark-1280");

    [Theory]
    [MemberData(nameof(Looks))]
    public async Task A_failed_month_is_repaired_loaded_again_replayed_and_scheduled(string look)
    {
        await using var site = await StudioSite.StartAsync(chromium);
        WriteMonth(site.Lake);
        await site.Runs.StartAsync(new LoadDefinition { Source = "raw/sales/2025-04", Target = "bronze/april" }, RunTrigger.Api);
        var journey = new Journey(site, "engineer", look);
        var page = await journey.OpenAsync("/");
        await journey.SeeAsync(page.Link("bronze/april failed"), "alert");

        await page.Link("bronze/april failed").ClickAsync();
        await journey.SeeAsync(page.GetByText("sales-17.csv stops this load"), "cause");

        await page.Link("Check folder health").ClickAsync();
        await journey.SeeAsync(page.Find(AriaRole.Heading, "28 of 30 files are alike"), "health");

        await page.Link("Diagnose sales-17.csv").ClickAsync();
        await journey.SeeAsync(page.Button("Re-split into rows"), "odd-file");

        await page.Button("Apply suggested repairs").ClickAsync();
        await journey.SeeAsync(page.GetByText("No malformed row in 50 rows."), "repaired");

        await page.Button("Save result").ClickAsync();
        await page.ChooseAsync("Replace the original…");
        await page.Button("Replace").ClickAsync();
        await journey.SeeAsync(page.GetByText("Saved 50 rows"), "saved");

        await page.Button("Load the folder").ClickAsync();
        await Expect(page.Find(AriaRole.Textbox, "Target table")).ToHaveValueAsync("bronze/april");
        await journey.SeeAsync(page.GetByText("bronze/april will be created"), "load");
        await page.Button("Start load").ClickAsync();
        await journey.SeeAsync(page.GetByText("1,500 rows committed as version 0"), "loaded");
        await Expect(page.Find(AriaRole.Link, "1 alert")).ToBeHiddenAsync();

        await page.Link("Show rejected rows").ClickAsync();
        await journey.SeeAsync(page.Cell("999,2025-04-09,stove,42,00"), "rejects");

        await page.Button("Correct").ClickAsync();
        await page.Find(AriaRole.Textbox, "Rejected row 1").FillAsync("999,2025-04-09,stove,42.00");
        await journey.SeeAsync(page.GetByText("Ready to replay"), "corrected");
        await page.Button("Replay 1 row").ClickAsync();
        await journey.SeeAsync(page.GetByText("1 row committed as version 1"), "replayed");
        Assert.Equal(["1501|14292.00"], Chdb.Read(site.Lake.PathOf("bronze/april"), "count(), sum(price)").Lines);

        await page.Link("bronze/april").ClickAsync();
        await page.Panel().Find(AriaRole.Button, "Schedule").ClickAsync();
        await page.Button("Monthly").ClickAsync();
        await journey.SeeAsync(page.Find(AriaRole.Status, "Next runs").GetByText("-01 06:00"), "schedule");
        await page.Button("Save").ClickAsync();
        await Expect(page).ToHaveURLAsync("/loads/bronze-april");
        await page.Link("Saved loads").ClickAsync();
        await journey.SeeAsync(page.Panel().GetByText("Monthly on day 1 at 06:00"), "scheduled");
    }

    /// <summary>The 17th has lost its header and line ends, and the 9th has a price with a decimal comma.</summary>
    private static void WriteMonth(TempLake lake)
    {
        foreach (var day in Enumerable.Range(1, 30))
        {
            var rows = string.Concat(Enumerable.Range(day * 100, 50)
                .Select(id => $"{id},2025-04-{day:00},{(id % 3 == 0 ? "mug" : "lamp")},9.50\n"));
            lake.Write($"raw/sales/2025-04/sales-{day:00}.csv", day switch
            {
                17 => rows.Replace('\n', ','),
                9 => $"{Header}{rows}999,2025-04-09,stove,42,00\n",
                _ => Header + rows,
            });
        }
    }
}
