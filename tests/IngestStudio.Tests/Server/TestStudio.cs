using System.Net.Http.Json;
using System.Text.Json;
using IngestStudio.Connections;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Server;

/// <summary>A real server on a free loopback port.</summary>
internal sealed class TestStudio : IAsyncDisposable
{
    public const string AnyPort = "http://127.0.0.1:0";
    public const string Orders = "id,item,price\n1,tent,190.50\n2,mug,9.99\n3,stove,42.00,spare\n4,mat,55.00\n5,lamp,22.49\n";

    private readonly WebApplication _app;
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(3));

    private TestStudio(TempLake lake, TempLake home, int maxLoads, TimeProvider clock, Dictionary<string, string?> settings)
    {
        Store = new GatedStore(lake.Store);
        var options = new StudioOptions
        {
            Lake = lake.Root,
            Home = home.Root,
            Urls = AnyPort,
            MaxConcurrentLoads = maxLoads,
            Clock = clock,
            Settings = settings,
        };
        _app = StudioApp.Build(
            options, services => services.AddSingleton(new StudioLake("test", Store, IsDemo: false) { Id = lake.Root }.Serving(options)));
    }

    public GatedStore Store { get; }

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public Uri Url => new(_app.Urls.First());

    public IServiceProvider Services => _app.Services;

    public RunService Runs => _app.Services.GetRequiredService<RunService>();

    public ConnectionBook Connections => _app.Services.GetRequiredService<ConnectionBook>();

    /// <summary>Ends a test that would otherwise wait for ever.</summary>
    public CancellationToken Patience => _patience.Token;

    public static async Task<TestStudio> StartAsync(
        TempLake lake, TempLake home, int maxLoads = 2, TimeProvider? clock = null, Dictionary<string, string?>? settings = null)
    {
        var studio = new TestStudio(lake, home, maxLoads, clock ?? TimeProvider.System, settings ?? []);
        await studio._app.ListenAsync(studio.Patience);
        studio.Http.BaseAddress = studio.Url;
        return studio;
    }

    public static async Task<LoadRun> ReadRunAsync(HttpResponseMessage response) =>
        (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<LoadRun>(LoadDefinition.Json))!;

    public async Task<LoadRun> LoadAsync(string source, string target, string mode = "error") =>
        await ReadRunAsync(await Http.PostAsJsonAsync("/api/loads", new { source, target, mode }));

    public async Task<T> GetAsync<T>(string url) => (await Http.GetFromJsonAsync<T>(url, LoadDefinition.Json))!;

    public async Task<LoadRun> WaitAsync(LoadRun run, RunState state)
    {
        var reached = await Runs.WatchAsync(run.Id, Patience).FirstAsync(now => now.State == state || now.IsFinished);
        Assert.True(reached.State == state, $"The run is {reached.State}, not {state}. {reached.Error}");
        return reached;
    }

    public async Task<HubConnection> ConnectAsync(string? token = null)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(Url, "/hubs/loads"), http => http.AccessTokenProvider = () => Task.FromResult(token))
            .AddJsonProtocol(protocol => protocol.PayloadSerializerOptions = new JsonSerializerOptions(LoadDefinition.Json))
            .Build();
        await hub.StartAsync(Patience);
        return hub;
    }

    public async ValueTask DisposeAsync()
    {
        Store.Open();
        await _app.StopAsync();
        await _app.DisposeAsync();
        Http.Dispose();
        _patience.Dispose();
    }
}
