using System.Net.Http.Json;
using IngestStudio.Loads;
using IngestStudio.Runs;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class ShutdownTests(Chromium chromium)
{
    [Fact]
    public async Task Sigterm_ends_a_load_a_query_and_a_stream_cleanly_and_clients_hear_of_it()
    {
        using var lake = new TempLake();
        using var home = new TempLake();
        lake.Write("raw/inbox/a.csv", "id\n1\n2\n");
        Crowd.WriteSource(lake, "raw/endless", files: 300, rowsEach: 500_000);
        using var studio = await StudioProcess.StartAsync(lake, home);
        await studio.StartStreamAsync("inbox", "raw/inbox", "bronze/inbox");
        await using var crowd = new Crowd(chromium, studio);
        var page = await crowd.OpenAsync("/develop");
        await page.Button("New SQL script").ClickAsync();
        await page.Button("DuckDB").ClickAsync();
        await Expect(page.Button("DuckDB")).ToHaveAttributeAsync("aria-pressed", "true");
        await page.Editor().RunAsync("SELECT sum(hash(i)) FROM range(10000000000000) r(i)");
        await Expect(page.Panel()).ToContainTextAsync("Running for");
        await studio.UntilAsync(() => studio.Events(202).Count == 1);
        var hub = await crowd.ConnectAsync();
        var end = crowd.WatchAll(hub).FirstAsync(run => run.IsFinished).AsTask();
        var id = await studio.LoadAsync("raw/endless", "bronze/endless");
        await crowd.WatchAll(hub).FirstAsync(run => run.Progress.BytesRead > 0 || run.IsFinished);

        Assert.Equal(0, await studio.TerminateAsync());

        Assert.Equal(RunState.Interrupted, (await end).State);
        Assert.Equal("cancelled", Assert.Single(studio.Events(301)).GetProperty("State").GetString());
        Assert.Empty(studio.Complaints);
        Assert.Equal([lake.PathOf("bronze/inbox")], Directory.GetDirectories(lake.PathOf("bronze"))
            .Where(table => Directory.EnumerateFiles(table, "*", SearchOption.AllDirectories).Any()));

        lake.Write("raw/inbox/b.csv", "id\n3\n");
        using var next = await StudioProcess.StartAsync(lake, home);
        Assert.Equal(RunState.Interrupted, (await next.Http.GetFromJsonAsync<LoadRun>($"/api/loads/{id}", LoadDefinition.Json))!.State);
        await next.UntilAsync(() => next.Events(202).Count == 1);
        Assert.Equal(["3|6"], Chdb.Read(lake.PathOf("bronze/inbox"), "count(), sum(id)").Lines);
    }
}
