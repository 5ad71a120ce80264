using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using IngestStudio.Hosting;
using IngestStudio.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>A running studio with a lake of its own. A console error, a breach of the content security policy or a request to
/// another host fails the test.</summary>
public sealed class StudioSite : IAsyncDisposable
{
    public const int PatienceMs = 60_000;
    public const string PublicUrl = "https://studio.example";

    private readonly Chromium _chromium;
    private readonly TempLake _home = new();
    private readonly StudioOptions _options;
    private readonly List<IBrowserContext> _contexts = [];
    private readonly ConcurrentQueue<string> _complaints = [];
    private WebApplication _app;

    private StudioSite(Chromium chromium, bool demo, Dictionary<string, string?> settings)
    {
        _chromium = chromium;
        Store = new GatedStore(Lake.Store);
        _options = new StudioOptions
        {
            Lake = demo ? null : Lake.Root,
            Home = _home.Root,
            Urls = "http://127.0.0.1:0",
            PublicUrl = PublicUrl,
            Account = "acme",
            DemoLargeFileRows = 10_000,
            Settings = settings,
        };
        _app = Build(_options);
    }

    public TempLake Lake { get; } = new();

    /// <summary>Close it to hold loads in mid-run. The demo lake has no such gate.</summary>
    internal GatedStore Store { get; }

    /// <summary>Complaints that hold one of these are part of the test.</summary>
    public List<string> Expected { get; } = [];

    public string Url { get; private set; } = "";

    public string DemoRoot => Demo.DemoLake.FolderIn(_home.Root);

    public IServiceProvider Services => _app.Services;

    internal RunService Runs => Services.GetRequiredService<RunService>();

    public static async Task<StudioSite> StartAsync(Chromium chromium, bool demo = false, Dictionary<string, string?>? settings = null)
    {
        var site = new StudioSite(chromium, demo, settings ?? []);
        await site._app.StartAsync();
        site.Url = site._app.Urls.First();
        return site;
    }

    public static async Task AssertAccessibleAsync(IPage page)
    {
        // Axe's Playwright package would load it anew for each check, and open a second page to finish it.
        if (await page.EvaluateAsync<bool>("() => !window.axe"))
            await page.EvaluateAsync($"() => {{ const define = undefined; {new BundledAxeScriptProvider().GetScript()}\n}}");
        var serious = await page.EvaluateAsync<string[]>("""
            async () => (await axe.run({ resultTypes: ['violations'] })).violations
              .filter(violation => ['serious', 'critical'].includes(violation.impact))
              .flatMap(violation => violation.nodes.map(node => `${violation.id}: ${node.html}`))
            """);
        Assert.True(serious.Length == 0, string.Join('\n', serious));
    }

    /// <summary>Opens a page in a new browser context, as another user would.</summary>
    public async Task<IPage> OpenAsync(string path, ColorScheme scheme = ColorScheme.Light)
    {
        var page = await VisitAsync(path, scheme);
        await page.GetByRole(AriaRole.Navigation, new() { Name = "Hubs" }).WaitForAsync();
        return page;
    }

    /// <summary>The same for a page that may not be the studio itself.</summary>
    public async Task<IPage> VisitAsync(string path, ColorScheme scheme = ColorScheme.Light)
    {
        var context = await _chromium.Browser.NewContextAsync(new()
        {
            BaseURL = Url,
            ViewportSize = new() { Width = 1280, Height = 720 },
            ColorScheme = scheme,
            ReducedMotion = ReducedMotion.Reduce,
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        _contexts.Add(context);
        context.SetDefaultTimeout(PatienceMs);
        context.Console += (_, message) => ComplainIf(message.Type == "error", message.Text);
        context.WebError += (_, error) => _complaints.Enqueue(error.Error);
        context.Request += (_, request) => ComplainIf(IsOutside(request.Url), request.Url);

        // Give WaitForFunctionAsync a function: Playwright polls a bare expression with eval, which the policy forbids.
        await context.AddInitScriptAsync(
            "addEventListener('securitypolicyviolation', breach => console.error(`CSP ${breach.violatedDirective} ${breach.blockedURI}`))");
        var page = await context.NewPageAsync();
        await page.GotoAsync(path);
        return page;
    }

    /// <summary>Stops the server, and starts another on the same address and home. Ends when the page has reloaded by itself.</summary>
    public async Task RestartAsync(IPage page)
    {
        var reloaded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        page.Load += (_, _) => reloaded.TrySetResult();
        Expected.AddRange(["ERR_CONNECTION", "Connection disconnected", "Failed to fetch", "WebSocket", "Failed to start"]);
        await _app.StopAsync();
        await _app.DisposeAsync();
        _app = Build(_options with { Urls = Url });
        await _app.StartAsync();
        await reloaded.Task.WaitAsync(TimeSpan.FromMilliseconds(PatienceMs));
    }

    public async ValueTask DisposeAsync()
    {
        var complaints = _complaints.Where(complaint => !Expected.Exists(complaint.Contains)).ToList();
        foreach (var context in _contexts)
            await context.DisposeAsync();
        Store.Open();
        await _app.StopAsync();
        await _app.DisposeAsync();
        Lake.Dispose();
        _home.Dispose();
        Assert.True(complaints.Count == 0, string.Join('\n', complaints));
    }

    private WebApplication Build(StudioOptions options) => StudioApp.Build(options, options.Lake is null ? null : services =>
        services.AddSingleton(new StudioLake(Path.GetFileName(Lake.Root), Store, IsDemo: false).Serving(options)));

    private bool IsOutside(string url) =>
        url.StartsWith("http", StringComparison.Ordinal) && !url.StartsWith(Url, StringComparison.Ordinal);

    private void ComplainIf(bool wrong, string complaint)
    {
        if (wrong)
            _complaints.Enqueue(complaint);
    }
}
