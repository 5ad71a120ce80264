using System.Text.RegularExpressions;
using Azure.Storage.Blobs;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

internal enum StorageSignIn
{
    HostIdentity,
    AzureCli,
    ManagedIdentity,
    ServicePrincipal,
    Sas,
    Key,
    Anonymous,
}

/// <summary>How to reach a storage account, without the secret.</summary>
/// <param name="Url">The account's Blob endpoint.</param>
/// <param name="Container">The only container to show, for a sign-in that may not list them.</param>
internal sealed partial record StorageSettings(
    string Url, StorageSignIn SignIn, string? Container = null, string? TenantId = null, string? ClientId = null)
{
    // Azurite's default account. Its key is published, and the same everywhere.
    private const string Emulator = "BlobEndpoint=http://127.0.0.1:10000/devstoreaccount1;"
        + "AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    /// <param name="account">Its name, or any URL of it or of one container.</param>
    public static StorageSettings Of(string account, StorageSignIn signIn)
    {
        var text = account.Trim().Split('?')[0];
        text = AccountName().IsMatch(text) ? $"https://{text.ToLowerInvariant()}.blob.core.windows.net"
            : StorageUrl.Parse(text) is { } known ? $"https://{known.Account}.blob.{known.Cloud}/{known.Path}"
            : text;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https") || uri.UserInfo.Length > 0)
            throw Wrong("Enter the storage account's name, or its URL, such as https://NAME.dfs.core.windows.net.");

        // The client takes the account from the path only where the host is an address, or the port is the emulator's.
        var parts = new BlobUriBuilder(uri.Host == "localhost" ? new UriBuilder(uri) { Host = "127.0.0.1" }.Uri : uri);
        var container = parts.BlobContainerName is { Length: > 0 } name ? name : null;
        (parts.BlobContainerName, parts.BlobName) = (null, null);
        return new StorageSettings(parts.ToUri().AbsoluteUri.TrimEnd('/'), signIn, container);
    }

    /// <summary>Takes a connection string, a URL with a SAS, or a bare URL, which signs in as the host.</summary>
    public static (StorageSettings Settings, string? Secret) Parse(string text)
    {
        var fields = FieldsOf(text);
        var url = fields.GetValueOrDefault("BlobEndpoint") ?? (fields.TryGetValue("AccountName", out var name)
            ? $"https://{name}.blob.{fields.GetValueOrDefault("EndpointSuffix", "core.windows.net")}"
            : null);
        var (signIn, secret) = url is null
            ? text.Trim().Split('?', 2) is [_, { Length: > 0 } query] ? (StorageSignIn.Sas, query) : (StorageSignIn.HostIdentity, null)
            : fields.TryGetValue("AccountKey", out var key) ? (StorageSignIn.Key, key)
            : fields.TryGetValue("SharedAccessSignature", out var sas) ? (StorageSignIn.Sas, sas)
            : (StorageSignIn.Anonymous, (string?)null);
        return (Of(url ?? text, signIn), secret);
    }

    public string Account() => new BlobUriBuilder(new Uri(Url)).AccountName;

    public bool NeedsSecret() => SignIn is StorageSignIn.ServicePrincipal or StorageSignIn.Sas or StorageSignIn.Key;

    /// <summary>Null for a sign-in without Entra.</summary>
    public IdentityKind? Identity() => SignIn switch
    {
        StorageSignIn.HostIdentity => IdentityKind.Host,
        StorageSignIn.AzureCli => IdentityKind.AzureCli,
        StorageSignIn.ManagedIdentity => IdentityKind.Managed,
        StorageSignIn.ServicePrincipal => IdentityKind.ServicePrincipal,
        _ => null,
    };

    public void Validate()
    {
        if (Identity() is not null && !Url.StartsWith("https:", StringComparison.Ordinal))
            throw Wrong("Entra tokens are sent only over https. Sign in to an emulator with its key.");
        if ((SignIn == StorageSignIn.ServicePrincipal && (TenantId is null || ClientId is null))
            || !EntraId().IsMatch(TenantId ?? "any") || !EntraId().IsMatch(ClientId ?? "any"))
        {
            throw Wrong("Enter the tenant ID and the client ID as the Azure portal shows them.");
        }

        if (SignIn == StorageSignIn.Anonymous && Container is null)
            throw Wrong("Without a sign-in, containers cannot be listed. End the URL with the public container's name.");
    }

    /// <summary>The key or SAS alone. People also paste, and keep in vaults, the connection string or URL that holds it.</summary>
    public string? Bare(string? secret)
    {
        var text = secret?.Trim() ?? "";
        switch (SignIn)
        {
            case StorageSignIn.Key:
                var key = FieldsOf(text).GetValueOrDefault("AccountKey", text);
                return key.Length > 0 && System.Buffers.Text.Base64.IsValid(key)
                    ? key
                    : throw Wrong("Enter the account key or the connection string, from Access keys in the Azure portal.");
            case StorageSignIn.Sas:
                var sas = FieldsOf(text).GetValueOrDefault("SharedAccessSignature", text).Split('?')[^1];
                return $"&{sas}".Contains("&sig=", StringComparison.Ordinal)
                    ? sas
                    : throw Wrong("Enter the whole SAS token. It looks like sv=…&sp=…&sig=….");
            default:
                return text.Length > 0 || !NeedsSecret() ? secret : throw Wrong("Enter the client secret.");
        }
    }

    private static Dictionary<string, string> FieldsOf(string text) =>
        (text.Contains("UseDevelopmentStorage=true", StringComparison.OrdinalIgnoreCase) ? Emulator : text)
        .Split(';').Select(field => field.Trim().Split('=', 2))
        .Where(pair => pair.Length == 2).DistinctBy(pair => pair[0], StringComparer.OrdinalIgnoreCase)
        .ToDictionary(pair => pair[0], pair => pair[1], StringComparer.OrdinalIgnoreCase);

    private static LakeException Wrong(string message) => new(LakeFault.InvalidPath, message);

    [GeneratedRegex(@"^[A-Za-z0-9]{3,24}\z")]
    private static partial Regex AccountName();

    [GeneratedRegex(@"^[A-Za-z0-9.-]+\z")]
    private static partial Regex EntraId();
}
