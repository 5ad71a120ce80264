using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using IngestStudio.Access;
using IngestStudio.Audit;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Access;

public sealed partial class TokenTests : SignedInTest
{
    private readonly CookieContainer _cookies = new();

    [Fact]
    public async Task An_open_address_gets_a_token_which_the_home_keeps()
    {
        // Built but never started, so nothing listens.
        var options = new StudioOptions { Lake = Lake.Root, Home = Home.Root, Urls = "http://0.0.0.0:5000" };
        await using var unstarted = StudioApp.Build(options);
        var token = unstarted.Services.GetRequiredService<AccessTokens>().Generated;

        using var server = ServeProcess.Start(Home, "--lake", Lake.Root, "--urls", TestStudio.AnyPort, "--sign-in", "token");
        try
        {
            using var http = Browser(await server.ReadUrlAsync());
            Assert.Equal($"Sign in with this access token: {token}", await server.StandardOutput.ReadLineAsync());
            http.DefaultRequestHeaders.Authorization = new("Bearer", token);
            Assert.Equal("""{"user":"Admin token","role":"admin"}""", await http.GetStringAsync("/api/me"));
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    [Theory]
    [InlineData("short", "at least 16")]
    [InlineData("a-token-for-the-Admin", "Give each role its own")]
    public async Task A_weak_or_shared_token_stops_the_start(string token, string cure) => Assert.Contains(
        cure,
        (await Assert.ThrowsAsync<HostException>(
            () => StartAsync(new Dictionary<string, string?>(Tokens) { ["INGESTSTUDIO_VIEWER_TOKEN"] = token }))).Message);

    [Fact]
    public void A_home_within_the_lake_stops_the_start()
    {
        var options = new StudioOptions { Lake = Lake.Root, Home = Lake.PathOf("raw/home"), Urls = TestStudio.AnyPort, SignIn = "token" };
        Assert.Contains("lies within the lake", Assert.Throws<HostException>(() => StudioApp.Build(options)).Message);
    }

    [Fact]
    public async Task A_cookie_needs_the_form_and_an_origin_and_ends_with_sign_out_time_or_its_token()
    {
        await using (var studio = await StartAsync(Tokens))
        {
            using var browser = Browser(studio.Url);
            using var bare = new FormUrlEncodedContent([new("token", TokenOf(Role.Admin))]);
            Assert.Equal(HttpStatusCode.BadRequest, (await browser.PostAsync("/sign-in", bare)).StatusCode);
            Assert.Equal(HttpStatusCode.Unauthorized, (await SignInAsync(browser, "not-the-token-at-all")).StatusCode);
            Assert.Equal("/", $"{(await SignInAsync(browser, TokenOf(Role.Engineer), "//site.example")).Headers.Location}");

            Assert.Equal(HttpStatusCode.Forbidden, (await browser.PutAsJsonAsync("/api/files/content?path=raw/a.json", 1)).StatusCode);
            browser.DefaultRequestHeaders.Add("Origin", studio.Url.GetLeftPart(UriPartial.Authority));
            Assert.Equal(HttpStatusCode.Created, (await browser.PutAsJsonAsync("/api/files/content?path=raw/a.json", 1)).StatusCode);
            var download = await browser.GetAsync("/api/files/content?path=raw/a.json");
            Assert.Contains("sandbox", download.Headers.GetValues("Content-Security-Policy").Single());

            var copied = _cookies.GetCookieHeader(studio.Url);
            await browser.PostAsync("/sign-out", null);
            studio.Http.DefaultRequestHeaders.Add("Cookie", copied);
            Assert.Equal(HttpStatusCode.Unauthorized, (await studio.Http.GetAsync("/api/me")).StatusCode);

            await SignInAsync(browser, TokenOf(Role.Engineer));
            Clock.Ahead = Sessions.Lifetime;
            Assert.Equal(HttpStatusCode.Unauthorized, (await browser.GetAsync("/api/me")).StatusCode);
            Clock.Ahead = TimeSpan.Zero;
            Assert.Equal(
                ["Sign in Refused", "Sign in Succeeded", "Request Refused", "Upload Succeeded", "Sign out Succeeded", "Sign in Succeeded"],
                AuditOf(studio).Select(entry => $"{entry.Action} {entry.Outcome}").Reverse());
        }

        foreach (var (token, status) in new[] { (TokenOf(Role.Engineer), 200), ("the-engineers-new-token", 401) })
        {
            await using var next = await StartAsync(new Dictionary<string, string?>(Tokens) { ["INGESTSTUDIO_ENGINEER_TOKEN"] = token });
            using var browser = Browser(next.Url);
            Assert.Equal(status, (int)(await browser.GetAsync("/api/me")).StatusCode);
        }
    }

    [Fact]
    public async Task The_audit_log_is_searched_paged_bounded_and_pruned()
    {
        await using var studio = await StartAsync(new Dictionary<string, string?>(Tokens) { ["INGESTSTUDIO_KEEP_AUDIT_DAYS"] = "30" });
        foreach (var name in new[] { "a_1", "ab1", "A_1x", "A_1x" })
        {
            await SendAsync(studio, TokenOf(Role.Engineer), "PUT", $"/api/files/content?path=raw/{name}", 1);
        }

        var first = await ListAsync("search=a_1&limit=2");
        Assert.Equal([AuditOutcome.Failed, AuditOutcome.Succeeded], first.Select(entry => entry.Outcome));
        Assert.Equal(("Engineer token", "127.0.0.1", "raw/A_1x already exists."), (first[0].User, first[0].Address, first[0].Detail));
        Assert.Equal("raw/a_1", Assert.Single(await ListAsync($"search=a_1&before={first[^1].Id}")).Subject);

        Clock.Ahead = TimeSpan.FromDays(31);
        for (var attempt = 0; attempt < 3 * AuditLog.StrangersPerMinute; attempt++)
        {
            await SendAsync(studio, "a-mistyped-token", "GET", "/api/loads");
        }

        var left = await ListAsync("");
        Assert.All(left, entry => Assert.Equal(("anonymous", AuditOutcome.Refused), (entry.User, entry.Outcome)));
        Assert.Equal(AuditLog.StrangersPerMinute, left.CountBy(entry => entry.At.Minute).Max(minute => minute.Value));

        async Task<List<AuditEntry>> ListAsync(string query) => (await (await SendAsync(
            studio, TokenOf(Role.Admin), "GET", $"/api/audit?{query}")).Content.ReadFromJsonAsync<List<AuditEntry>>(LoadDefinition.Json))!;
    }

    private static async Task<HttpResponseMessage> SignInAsync(HttpClient browser, string token, string returnUrl = "/")
    {
        var proof = FormToken().Match(await browser.GetStringAsync("/sign-in")).Groups[1].Value;
        using var form = new FormUrlEncodedContent(
            [new("token", token), new("returnUrl", returnUrl), new("__RequestVerificationToken", proof)]);
        return await browser.PostAsync("/sign-in", form);
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)")]
    private static partial Regex FormToken();

    private HttpClient Browser(Uri url) =>
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false, CookieContainer = _cookies }) { BaseAddress = url };
}
