using System.Diagnostics;
using System.Net.Http.Json;

namespace IngestStudio.Testing;

/// <summary>An OpenID Connect provider on loopback, in the place of Entra ID. Needs <c>npm install --prefix tests</c>.</summary>
public sealed class IdentityProvider : IDisposable
{
    public const string Tenant = "7f0c1a52-3c1e-4b57-9d0a-5a1d2e3f4b6c";
    public const string ClientId = "c3a1e7d4-88b2-4f6e-a1c9-0d2b4e6f8a10";

    private readonly Process _node;
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    public IdentityProvider()
    {
        _node = Process.Start(new ProcessStartInfo("node", [NodeScripts.Find("identity-provider.mjs", "oauth2-mock-server"), Tenant])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        Url = _node.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The identity provider did not start.");
    }

    public string Url { get; }

    /// <summary>What makes a studio use it.</summary>
    public Dictionary<string, string?> Settings => new()
    {
        ["AzureAd:Instance"] = Url,
        ["AzureAd:TenantId"] = Tenant,
        ["AzureAd:ClientId"] = ClientId,
        ["AzureAd:ClientSecret"] = "not-checked",
    };

    /// <summary>Chooses who signs in from now on.</summary>
    public Task BecomeAsync(string user, params string[] roles) => PostAsync("user", new { preferred_username = user, roles });

    public Task<string> BearerAsync(object claims) => PostAsync("bearer", claims);

    public void Dispose()
    {
        _node.StandardInput.Close();
        _node.WaitForExit();
        _node.Dispose();
        _http.Dispose();
    }

    private async Task<string> PostAsync(string route, object claims)
    {
        using var answer = await _http.PostAsJsonAsync($"{Url}/{route}", claims);
        return await answer.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }
}
