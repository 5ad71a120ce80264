using System.Net;
using System.Web;
using IngestStudio.Access;

namespace IngestStudio.Tests.Access;

public sealed class EntraTests(IdentityProvider provider) : SignedInTest, IClassFixture<IdentityProvider>
{
    private const string Audience = IdentityProvider.ClientId;

    private static readonly string[] Admin = ["Admin"];

    [Fact]
    public async Task Only_this_tenants_current_tokens_for_this_studio_count_and_a_connection_ends_with_its_token()
    {
        await using var studio = await StartAsync(provider.Settings);
        var good = await provider.BearerAsync(new { aud = Audience, preferred_username = "eng@acme.test", roles = Admin });
        var roleless = await provider.BearerAsync(new { aud = Audience, scp = "access" });
        var past = DateTimeOffset.UtcNow.AddMinutes(-1).ToUnixTimeSeconds();
        string[] bad =
        [
            "nonsense",
            $"{good[..good.LastIndexOf('.')]}{roleless[roleless.LastIndexOf('.')..]}",
            await provider.BearerAsync(new { aud = "another-app", roles = Admin }),
            await provider.BearerAsync(new { aud = Audience, roles = Admin, nbf = past - 60, exp = past }),
            await provider.BearerAsync(new { aud = Audience, roles = Admin, iss = $"{provider.Url}/{Guid.Empty}/v2.0", tid = Guid.Empty }),
            await provider.BearerAsync(new { aud = Audience }),
        ];

        Assert.Contains("""{"user":"eng@acme.test","role":"admin",""", await (await MeAsync(good)).Content.ReadAsStringAsync());
        Assert.Equal(HttpStatusCode.Forbidden, (await MeAsync(roleless)).StatusCode);
        foreach (var token in bad)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await MeAsync(token)).StatusCode);
        }

        await using var hub = await studio.ConnectAsync(good);
        var closed = new TaskCompletionSource();
        hub.Closed += _ => Task.FromResult(closed.TrySetResult());
        Clock.Ahead = TimeSpan.FromHours(2);
        await closed.Task.WaitAsync(studio.Patience);

        Task<HttpResponseMessage> MeAsync(string token) => SendAsync(studio, token, "GET", "/api/me");
    }

    [Fact]
    public async Task Behind_a_proxy_the_provider_is_told_the_public_address()
    {
        await using var studio = await StartAsync(
            new Dictionary<string, string?>(provider.Settings) { ["ForwardedHeaders_Enabled"] = "true" });
        using var browser = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false });
        browser.DefaultRequestHeaders.Add("Accept", "text/html");
        browser.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
        browser.DefaultRequestHeaders.Add("X-Forwarded-Host", "studio.example");

        var answer = await browser.GetAsync(studio.Url);

        var query = HttpUtility.ParseQueryString(answer.Headers.Location!.Query);
        Assert.StartsWith(provider.Url, $"{answer.Headers.Location}");
        Assert.Equal(
            ("https://studio.example/signin-oidc", "code", "S256"),
            (query["redirect_uri"], query["response_type"], query["code_challenge_method"]));
        Assert.All(answer.Headers.GetValues("Set-Cookie"), cookie => Assert.Contains("secure", cookie));
    }

    [Theory]
    [InlineData("AzureAd:TenantId", "common", "one tenant")]
    [InlineData("AzureAd:ClientSecret", "", "needs AzureAd__ClientSecret")]
    [InlineData("AzureAd:Instance", "ftp://127.0.0.1", "https URL")]
    [InlineData(SignInSettings.Variable, "windows", "Use none, token or entra")]
    public async Task A_wrong_setting_stops_the_start(string name, string value, string cure) => Assert.Contains(
        cure,
        (await Assert.ThrowsAsync<Hosting.HostException>(
            () => StartAsync(new Dictionary<string, string?>(provider.Settings) { [name] = value }))).Message);
}
