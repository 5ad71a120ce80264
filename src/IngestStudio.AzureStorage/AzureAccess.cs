using System.Collections.Concurrent;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;

namespace IngestStudio.AzureStorage;

internal enum IdentityKind
{
    /// <summary>Whatever the host offers: environment variables, a workload or managed identity, a developer's login.</summary>
    Host,
    AzureCli,
    Managed,
    ServicePrincipal,
}

internal readonly record struct Identity(IdentityKind Kind, string? TenantId = null, string? ClientId = null, string? Secret = null)
{
    public override string ToString() => $"{Kind} {ClientId}";
}

/// <summary>The one source of Entra credentials and of the way to Azure, for storage, Key Vault and Event Hubs.</summary>
internal sealed class AzureAccess
{
    private readonly ConcurrentDictionary<Identity, TokenCredential> _credentials = new();

    public AzureAccess() => Vault = new KeyVault(this);

    public static AzureAccess Default { get; } = new();

    /// <summary>Null for those of Azure.Identity.</summary>
    public Func<Identity, TokenCredential>? Credentials { get; init; }

    public HttpPipelineTransport? Transport { get; init; }

    /// <summary>Before the first retry. Each later pause is twice as long.</summary>
    public TimeSpan FirstPause { get; init; } = TimeSpan.FromSeconds(0.4);

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public BlockCache Cache { get; init; } = BlockCache.Shared;

    public KeyVault Vault { get; }

    /// <summary>Kept, because a credential keeps its tokens.</summary>
    public TokenCredential CredentialOf(Identity identity) => _credentials.GetOrAdd(identity, Credentials ?? Create);

    public T Configure<T>(T options, int retries)
        where T : ClientOptions
    {
        (options.Retry.Mode, options.Retry.MaxRetries, options.Retry.Delay) = (RetryMode.Exponential, retries, FirstPause);
        options.Retry.NetworkTimeout = TimeSpan.FromSeconds(60);
        options.Transport = Transport ?? options.Transport;
        return options;
    }

    private TokenCredential Create(Identity identity) => identity.Kind switch
    {
        IdentityKind.AzureCli => new AzureCliCredential(new AzureCliCredentialOptions { TenantId = identity.TenantId }),
        IdentityKind.Managed => new ManagedIdentityCredential(
            identity.ClientId is { } client ? ManagedIdentityId.FromUserAssignedClientId(client) : ManagedIdentityId.SystemAssigned),
        IdentityKind.ServicePrincipal => new ClientSecretCredential(
            identity.TenantId, identity.ClientId, identity.Secret, Configure(new ClientSecretCredentialOptions(), retries: 3)),
        _ => new DefaultAzureCredential(),
    };
}
