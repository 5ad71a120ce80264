using IngestStudio.Hosting;

namespace IngestStudio.Access;

/// <summary>The app registration, under the names that Microsoft.Identity.Web gives its settings.</summary>
internal sealed record EntraSettings(Uri Instance, Guid Tenant, string ClientId, string ClientSecret)
{
    public string Issuer => new Uri(Instance, $"{Tenant}/v2.0").AbsoluteUri;

    public static bool AreIn(IConfiguration settings) => (Find(settings, "TenantId") ?? Find(settings, "ClientId")) is not null;

    /// <exception cref="HostException">A setting is missing or wrong.</exception>
    public static EntraSettings Read(IConfiguration settings)
    {
        // With "common" or "organizations", any tenant's administrator could hand out our roles.
        if (!Guid.TryParse(Required("TenantId"), out var tenant))
            throw new HostException("AzureAd__TenantId must be the directory (tenant) ID, a GUID. The studio serves one tenant.");
        var instance = $"{(Find(settings, "Instance") ?? "https://login.microsoftonline.com").TrimEnd('/')}/";
        return Uri.TryCreate(instance, UriKind.Absolute, out var url) && url is { Scheme: "https" } or { Scheme: "http", IsLoopback: true }
            ? new EntraSettings(url, tenant, Required("ClientId"), Required("ClientSecret"))
            : throw new HostException($"AzureAd__Instance must be an https URL, and is '{instance}'.");

        string Required(string name) => Find(settings, name)
            ?? throw new HostException($"Sign-in with Entra ID needs AzureAd__{name}, from the studio's app registration.");
    }

    /// <summary>Leaves out the secret.</summary>
    public override string ToString() => Issuer;

    private static string? Find(IConfiguration settings, string name) =>
        settings[$"AzureAd:{name}"]?.Trim() is { Length: > 0 } value ? value : null;
}
