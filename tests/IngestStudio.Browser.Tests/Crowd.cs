using System.Collections.Concurrent;
using System.Text.Json;
using IngestStudio.Loads;
using IngestStudio.Runs;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>Hub clients and browser sessions on a real server process.</summary>
internal sealed class Crowd(Chromium chromium, StudioProcess studio) : IAsyncDisposable
{
    private readonly ConcurrentQueue<HubConnection> _hubs = [];
    private readonly List<IPage> _pages = [];

    /// <summary>What browsers have logged as errors, and the faults that have closed hub connections.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    /// <summary>Fills a folder with links to one CSV file, which makes a long load cheap to set up.</summary>
    public static void WriteSource(TempLake lake, string folder, int files, int rowsEach)
    {
        var rows = Enumerable.Range(0, rowsEach)
            .Select(row => $"{row},item {row % 977},{row % 500}.25,2025-04-{(row % 28) + 1:00},north\n");
        lake.Write($"{folder}/0.csv", $"id,item,price,day,region\n{string.Concat(rows)}");
        for (var file = 1; file < files; file++)
        {
            File.CreateSymbolicLink(lake.PathOf($"{folder}/{file}.csv"), "0.csv");
        }
    }

    public async Task<HubConnection> ConnectAsync()
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(studio.Url, "/hubs/loads"))
            .AddJsonProtocol(protocol => protocol.PayloadSerializerOptions = new JsonSerializerOptions(LoadDefinition.Json))
            .Build();
        _hubs.Enqueue(hub);
        hub.Closed += error =>
        {
            NoteIf(error is not null, $"A hub connection broke: {error}");
            return Task.CompletedTask;
        };
        await hub.StartAsync(studio.Patience);
        return hub;
    }

    public IAsyncEnumerable<LoadRun> WatchAll(HubConnection hub) =>
        hub.StreamAsync<RunUpdate>("WatchRuns", studio.Patience).SelectMany(update => update.Runs);

    public async Task<IPage> OpenAsync(string path)
    {
        var page = await chromium.Browser.NewPageAsync(new()
        {
            BaseURL = studio.Url.ToString(),
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        _pages.Add(page);
        page.SetDefaultTimeout(5 * StudioSite.PatienceMs);
        page.Console += (_, message) => NoteIf(message.Type == "error", message.Text);
        page.PageError += (_, error) => Errors.Enqueue(error);
        await page.GotoAsync(path);
        await page.Panel().WaitForAsync();
        return page;
    }

    /// <summary>Each page is left as a user leaves it, which tells the server to end the session.</summary>
    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_hubs.Select(hub => hub.DisposeAsync().AsTask()));
        foreach (var page in _pages)
        {
            await page.GotoAsync("about:blank");
            await page.CloseAsync();
        }
    }

    private void NoteIf(bool wrong, string error)
    {
        if (wrong)
        {
            Errors.Enqueue(error);
        }
    }
}
