using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Azure;
using Azure.Identity;
using Azure.Security.KeyVault.Secrets;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

/// <summary>Reads secrets as the host's identity. A value is kept for a few minutes, so a rotated one arrives without a restart.</summary>
internal sealed partial class KeyVault(AzureAccess access)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<string, (string Value, DateTimeOffset Read)> _known = new();

    /// <summary>Only a vault's own host is taken, since the host's token goes there.</summary>
    /// <exception cref="LakeException">This is not the identifier of a secret.</exception>
    public static KeyVaultSecretIdentifier Parse(string reference) => Identifier().IsMatch(reference)
        ? new KeyVaultSecretIdentifier(new Uri(reference.TrimEnd('/')))
        : throw new LakeException(
            LakeFault.InvalidPath, "Enter the secret's identifier, such as https://VAULT.vault.azure.net/secrets/NAME.");

    public void Forget(string reference) => _known.TryRemove(reference, out _);

    public string Read(string reference)
    {
        var (isKnown, now) = (_known.TryGetValue(reference, out var known), access.Clock.GetUtcNow());
        if (isKnown && now - known.Read < Lifetime)
            return known.Value;
        try
        {
            return (_known[reference] = (Fetch(reference), now)).Value;
        }
        catch (LakeException error) when (isKnown && error.IsPassing)
        {
            // A vault that is down need not stop what is running.
            return (_known[reference] = (known.Value, now)).Value;
        }
    }

    [GeneratedRegex(
        @"^https://[a-z0-9-]+\.vault\.(azure\.net|azure\.cn|usgovcloudapi\.net)/secrets/[a-z0-9-]+(/[a-z0-9]+)?/?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Identifier();

    private string Fetch(string reference)
    {
        var secret = Parse(reference);
        try
        {
            var client = new SecretClient(
                secret.VaultUri, access.CredentialOf(new(IdentityKind.Host)), access.Configure(new SecretClientOptions(), retries: 3));
            return client.GetSecret(secret.Name, secret.Version).Value.Value;
        }
        catch (Exception error) when (Faults.IsFromAzure(error))
        {
            var (fault, cure) = Faults.Last(error) switch
            {
                AuthenticationFailedException => (LakeFault.Denied, Faults.NoIdentity(IdentityKind.Host, error)),
                RequestFailedException { Status: 401 or 403 } => (LakeFault.Denied,
                    "The vault refused. Give this server's identity the role Key Vault Secrets User, and check that the secret is "
                    + "enabled and that the vault's firewall admits this server."),
                RequestFailedException { Status: 404 } => (LakeFault.NotFound, "The vault has no such secret. Check its name and version."),
                var other => (LakeFault.Storage, $"The vault cannot be reached. {Faults.FirstLine(other)}"),
            };
            throw new LakeException(fault, $"{reference}: {cure}", error);
        }
    }
}
