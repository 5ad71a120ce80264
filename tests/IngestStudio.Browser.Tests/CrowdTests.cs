using IngestStudio.Runs;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>A small crowd always. <c>scripts/load-test</c> names a file for the report, which adds the full crowd and its memory.</summary>
public sealed class CrowdTests(Chromium chromium)
{
    private static readonly Size Small = new(Clients: 10, Sessions: 2, Files: 2, RowsEach: 20_000);
    private static readonly Size Full = new(Clients: 200, Sessions: 25, Files: 50, RowsEach: 500_000);

    [Fact]
    public async Task Every_hub_client_and_browser_session_sees_a_load_to_its_end()
    {
        using var lake = new TempLake();
        using var home = new TempLake();
        using var studio = await StudioProcess.StartAsync(lake, home);

        await WatchLoadAsync(studio, lake, "small", Small);

        if (Environment.GetEnvironmentVariable("INGESTSTUDIO_TEST_CROWD_REPORT") is { } report)
        {
            await MeasureAsync(studio, lake, report);
        }

        Assert.Empty(studio.Complaints);
    }

    // The server gives memory back after two quiet looks, ten seconds apart.
    private static async Task<long> MegabytesAtRestAsync(StudioProcess studio)
    {
        await Task.Delay(TimeSpan.FromSeconds(35));
        return studio.Megabytes.Now;
    }

    private static async Task<(LoadRun Run, DateTimeOffset At, int Updates)> EndOfAsync(IAsyncEnumerable<LoadRun> states)
    {
        var (run, index) = await states.Select((run, index) => (run, index)).FirstAsync(seen => seen.run.IsFinished);
        return (run, DateTimeOffset.UtcNow, index + 1);
    }

    private async Task MeasureAsync(StudioProcess studio, TempLake lake, string report)
    {
        var before = await MegabytesAtRestAsync(studio);
        await File.WriteAllLinesAsync(report, [
            "| Round | Load | Fewest updates | Last client | Last page | Before | Peak | Afterwards |",
            "|---|---|---|---|---|---|---|---|"]);
        var first = before;
        foreach (var round in new[] { "first", "second" })
        {
            var figures = await WatchLoadAsync(studio, lake, round, Full);
            var after = await MegabytesAtRestAsync(studio);
            await File.AppendAllLinesAsync(report, [$"| {round} | {figures} | {before} MB | {studio.Megabytes.Peak} MB | {after} MB |"]);
            before = after;
        }

        Assert.True(before < first * 1.3, $"The server had {first} MB before the crowds, and keeps {before} MB.");
    }

    /// <returns>Cells for the report.</returns>
    private async Task<string> WatchLoadAsync(StudioProcess studio, TempLake lake, string name, Size size)
    {
        Crowd.WriteSource(lake, $"raw/{name}", size.Files, size.RowsEach);
        await using var crowd = new Crowd(chromium, studio);
        List<IPage> pages = [];
        while (pages.Count < size.Sessions)
        {
            pages.Add(await crowd.OpenAsync("/monitor"));
        }

        var hubs = await Task.WhenAll(Enumerable.Range(0, size.Clients).Select(_ => crowd.ConnectAsync()));
        var (target, rows) = ($"bronze/{name}", (long)size.Files * size.RowsEach);
        var id = await studio.LoadAsync($"raw/{name}", target);

        // Half of each kind follow the list of runs, and half the one run.
        var heard = Task.WhenAll(hubs.Select((hub, index) => EndOfAsync(
            index % 2 == 0 ? crowd.WatchAll(hub).Where(run => run.Id == id) : hub.StreamAsync<LoadRun>("WatchRun", id, studio.Patience))));
        var shown = await Task.WhenAll(pages.Select(async (page, index) =>
        {
            var area = page.Panel().GetByRole(AriaRole.Row).Filter(new() { HasText = target });
            if (index % 2 == 1)
            {
                await area.Locator($"a[href$='{id}']").First.ClickAsync();
                area = page.Panel().Filter(new() { HasText = $"{id}" });
            }

            await heard;
            await area.Filter(new() { HasText = "Succeeded" }).Filter(new() { HasText = $"{rows:N0}" }).WaitForAsync();
            return DateTimeOffset.UtcNow;
        }));

        var ends = await heard;
        Assert.All(ends, end => Assert.Equal((RunState.Succeeded, rows), (end.Run.State, end.Run.Result?.RowsLoaded)));
        Assert.Empty(crowd.Errors);
        var (started, finished) = (ends[0].Run.StartedAt!.Value, ends[0].Run.FinishedAt!.Value);
        return $"{(finished - started).TotalSeconds:0} s | {ends.Min(end => end.Updates)} | "
            + $"{(ends.Max(end => end.At) - finished).TotalSeconds:0.0} s | {(shown.Max() - finished).TotalSeconds:0.0} s";
    }

    private sealed record Size(int Clients, int Sessions, int Files, int RowsEach);
}
