using System.Text.Json;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests.Journeys;

public sealed class TeamJourney(Chromium chromium)
{
    private const string BadRow = "700,<b>stove</b>,42.00,spare";

    public static TheoryData<string> Looks => Journey.Looks("light-1920");

    [Theory]
    [MemberData(nameof(Looks))]
    public async Task What_fails_or_is_behind_shows_at_a_glance_and_an_alert_leads_to_the_bad_row(string look)
    {
        var message = new TaskCompletionSource<JsonElement>();
        await using var chat = await ListenAsync(message);
        await using var site = await StudioSite.StartAsync(chromium);
        SaveLoads(site, webhook: chat.Urls.First());
        var journey = new Journey(site, "team", look);
        var page = await journey.OpenAsync("/monitor");
        var elsewhere = await journey.OpenAsync("/data/local/raw");
        await FinishAsync(site, "customers");

        site.Store.Close();
        await site.Runs.StartSavedAsync("returns");
        await site.Services.GetRequiredService<StreamService>().StartAsync("inbox");
        await Expect(page.Find(AriaRole.Table, "Load runs")).ToContainTextAsync("Running");
        await journey.SeeAsync(page.Link("inbox is behind"), "behind");

        site.Store.Open();
        await FinishAsync(site, "orders");
        await Expect(page.Link("inbox is behind")).ToBeHiddenAsync();
        await journey.SeeAsync(page.Link("orders failed"), "failing");
        await journey.SeeAsync(elsewhere.Find(AriaRole.Link, "1 alert"), "alert");

        await elsewhere.Find(AriaRole.Link, "1 alert").ClickAsync();
        await elsewhere.Link("orders failed").ClickAsync();
        await journey.SeeAsync(elsewhere.Find(AriaRole.Figure, "The bad row").GetByText(BadRow), "bad-row");
        var link = (await message.Task.WaitAsync(TimeSpan.FromMilliseconds(StudioSite.PatienceMs))).GetProperty("link").GetString();
        Assert.Equal(StudioSite.PublicUrl + new Uri(elsewhere.Url).AbsolutePath, link);

        await elsewhere.Link("Diagnose this file").ClickAsync();
        var inFile = elsewhere.Find(AriaRole.Grid, "Rows by line").GetByText(BadRow);
        await Expect(inFile).ToBeInViewportAsync();
        await journey.SeeAsync(inFile, "in-its-file");

        await page.Link("inbox").ClickAsync();
        await journey.SeeAsync(page.Link("1 rejected row").First, "stream");
        await page.Link("1 rejected row").First.ClickAsync();
        await journey.SeeAsync(page.Cell("3,cup,1.00,spare"), "stream-rejects");

        await page.OpenHubAsync("Monitor");
        await page.Button("Dismiss: orders failed").ClickAsync();
        await Expect(page.Find(AriaRole.Link, "1 alert")).ToBeHiddenAsync();
        await Expect(elsewhere.Find(AriaRole.Link, "1 alert")).ToBeVisibleAsync();
    }

    private static async Task<WebApplication> ListenAsync(TaskCompletionSource<JsonElement> message)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        var listener = builder.Build();
        listener.MapPost("/", (JsonElement body) => message.TrySetResult(body));
        await listener.StartAsync();
        return listener;
    }

    private static async Task FinishAsync(StudioSite site, string load) =>
        await site.Runs.WatchAsync((await site.Runs.StartSavedAsync(load)).Id, default).LastAsync();

    private static void SaveLoads(StudioSite site, string webhook)
    {
        var book = site.Services.GetRequiredService<SavedLoadBook>();
        foreach (var name in new[] { "customers", "returns", "orders" })
        {
            var rows = Enumerable.Range(1, 900).Select(id => id == 700 && name == "orders" ? BadRow : $"{id},tent,9.50");
            site.Lake.Write($"raw/{name}.csv", string.Join('\n', rows.Prepend("id,item,price")));
            var load = new LoadDefinition { Source = $"raw/{name}.csv", Target = $"bronze/{name}", OnBadRows = BadRowPolicy.Fail };
            book.Save(new() { Name = name, Load = load, Webhook = name == "orders" ? webhook : null }, null);
        }

        foreach (var id in Enumerable.Range(1, 5))
            site.Lake.Write($"raw/inbox/{id}.csv", $"id,item,price\n1,tent,9.50\n2,mug,4.50\n3,cup,1.00{(id == 3 ? ",spare" : "")}\n");
        var stream = new StreamOptions { IntervalSeconds = 0.1, SettleSeconds = 0, MaxFilesPerBatch = 1 };
        var watcher = new LoadDefinition { Source = "raw/inbox", Target = "bronze/inbox", Watch = true, Stream = stream };
        book.Save(new() { Name = "inbox", Load = watcher }, null);
    }
}
