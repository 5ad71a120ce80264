using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using IngestStudio.Hosting;
using Microsoft.Extensions.Configuration;

namespace IngestStudio.Tests.Server;

/// <summary>Foreign addresses appear here only as text to check and as headers. Nothing binds or calls one.</summary>
public sealed class ServingTests : ServerTest
{
    [Theory]
    [InlineData("urls", "http://0.0.0.0:5000")]
    [InlineData("urls", "http://*:5000")]
    [InlineData("urls", "http://+:5000")]
    [InlineData("urls", "http://[::]:5000")]
    [InlineData("urls", "http://studio.example:5000")]
    [InlineData("urls", "http://127.0.0.1.example:5000")]
    [InlineData("urls", "http://127.0.0.1:5000;http://192.0.2.1:5000")]
    [InlineData("http_ports", "8080")]
    [InlineData("https_ports", "8443")]
    [InlineData("Kestrel:Endpoints:Web:Url", "http://0.0.0.0:5000")]
    public void An_address_open_to_others_needs_sign_in_whichever_setting_gives_it(string key, string value)
    {
        Assert.Contains("not a loopback address", Assert.Throws<HostException>(() => Resolve(null, key, value)).Message);
        Assert.True(ListenAddresses.Resolve(null, Settings(key, value), mayBeOpen: true).IsOpen);
    }

    [Theory]
    [InlineData("5170")]
    [InlineData("http://127.0.0.1:port")]
    [InlineData("ftp://127.0.0.1:21")]
    [InlineData("http://127.0.0.1:70000")]
    [InlineData("http://127.0.0.1:5170/studio")]
    public void A_malformed_address_is_refused(string url) =>
        Assert.Contains("is not an address to listen on", Assert.Throws<HostException>(() => Resolve(url, "urls", null)).Message);

    [Fact]
    public void The_flag_wins_over_the_environment_and_that_over_the_default()
    {
        Assert.Equal(["http://[::1]:1", "http://localhost:2"], Resolve("http://[::1]:1; http://localhost:2", "http_ports", "8080"));
        Assert.Equal(["http://127.0.0.1:3"], Resolve(null, "urls", "http://127.0.0.1:3"));
        Assert.Equal([StudioOptions.DefaultUrl], Resolve(null, "urls", null));
    }

    [Fact]
    public void The_address_is_checked_before_the_host_is_built()
    {
        var options = new StudioOptions { Urls = "http://0.0.0.0:5000", SignIn = "none", Home = Home.Root };
        Assert.Throws<HostException>(() => StudioApp.Build(options));
        Assert.Empty(Directory.GetFileSystemEntries(Home.Root));
    }

    [Fact]
    public async Task A_missing_lake_is_one_line_and_exit_code_1() =>
        Assert.Equal($"error: --lake {Lake.PathOf("none")}: no such folder.", await FailureAsync(Lake.PathOf("none"), TestStudio.AnyPort));

    [Fact]
    public async Task A_busy_port_is_one_line_and_exit_code_1()
    {
        using var occupant = new TcpListener(IPAddress.Loopback, 0);
        occupant.Start();
        var url = $"http://{occupant.LocalEndpoint}";

        Assert.StartsWith($"error: {url} is already in use.", await FailureAsync(Lake.Root, url));
    }

    [Fact]
    public async Task A_foreign_Host_or_Origin_is_refused_on_every_route()
    {
        await using var studio = await StartAsync();
        (string, string)[] foreign =
        [
            ("Host", "studio.example"), ("Host", $"localhost.example:{studio.Url.Port}"), ("Origin", "https://site.example"),
            ("Origin", "null"), ("Origin", "http://127.0.0.1:1"), ("Sec-Fetch-Site", "cross-site"),
        ];

        foreach (var path in new[] { "/", "/healthz", "/api/loads", "/hubs/loads/negotiate", "/_blazor/negotiate" })
        {
            foreach (var header in foreign)
                Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(path, header));
        }

        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/healthz", ("Host", $"localhost:{studio.Url.Port}")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/healthz", ("Host", $"[::1]:{studio.Url.Port}")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/api/loads", ("Origin", studio.Url.GetLeftPart(UriPartial.Authority))));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/", ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Dest", "document")));

        async Task<HttpStatusCode> StatusAsync(string path, params (string Name, string Value)[] headers)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, path);
            foreach (var (name, value) in headers)
                request.Headers.Add(name, value);
            return (await studio.Http.SendAsync(request)).StatusCode;
        }
    }

    [Theory]
    [InlineData("/hubs/loads")]
    [InlineData("/_blazor")]
    public async Task A_WebSocket_opens_only_from_the_studios_own_origin(string path)
    {
        await using var studio = await StartAsync();
        var address = new Uri($"ws://{studio.Url.Authority}{path}");
        using ClientWebSocket own = new(), foreign = new();
        own.Options.SetRequestHeader("Origin", $"http://{studio.Url.Authority}");
        foreign.Options.SetRequestHeader("Origin", "https://site.example");
        foreign.Options.CollectHttpResponseDetails = true;

        await own.ConnectAsync(address, studio.Patience);
        await Assert.ThrowsAsync<WebSocketException>(() => foreign.ConnectAsync(address, studio.Patience));

        Assert.Equal((WebSocketState.Open, HttpStatusCode.Forbidden), (own.State, foreign.HttpStatusCode));
    }

    private static string[] Resolve(string? flag, string key, string? value) =>
        ListenAddresses.Resolve(flag, Settings(key, value), mayBeOpen: false).Urls;

    private static IConfiguration Settings(string key, string? value) =>
        new ConfigurationBuilder().AddInMemoryCollection([new(key, value)]).Build();

    private async Task<string> FailureAsync(string lake, string url)
    {
        using var server = ServeProcess.Start(Home, "--lake", lake, "--urls", url);
        try
        {
            Assert.Null(await server.StandardOutput.ReadLineAsync());
            var errors = await server.StandardError.ReadToEndAsync();
            await server.WaitForExitAsync();
            Assert.Equal(1, server.ExitCode);
            return Assert.Single(errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
        }
        finally
        {
            server.Kill();
        }
    }
}
