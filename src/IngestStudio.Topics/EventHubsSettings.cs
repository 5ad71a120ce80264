using Azure.Core;
using Confluent.Kafka;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Topics;

internal enum EventHubsSignIn
{
    ConnectionString,

    /// <summary>An Entra application with a client secret.</summary>
    ServicePrincipal,

    /// <summary>The Entra identity that the process runs with: a managed identity, or whoever is signed in to the Azure CLI.</summary>
    HostIdentity,
}

/// <summary>An Event Hubs namespace, read through its Kafka endpoint. It holds no secret.</summary>
/// <param name="Namespace">Its name or host. A connection string brings its own.</param>
internal sealed record EventHubsSettings(EventHubsSignIn SignIn, string? Namespace = null, string? TenantId = null, string? ClientId = null)
{
    /// <summary>The namespace's host, and the one hub that the string may be limited to.</summary>
    /// <exception cref="OptionException">It is not a connection string with a key.</exception>
    public static (string Host, string? Hub) ParseConnectionString(string text)
    {
        var parts = text.Split(';', StringSplitOptions.TrimEntries).Select(part => part.Split('=', 2)).Where(part => part.Length == 2)
            .ToLookup(part => part[0], part => part[1], StringComparer.OrdinalIgnoreCase);
        if (parts.Contains("SharedAccessSignature"))
            throw new OptionException("The Kafka endpoint of Event Hubs takes no generated SAS token. Use a policy's connection string.");
        return Uri.TryCreate(parts["Endpoint"].FirstOrDefault(), UriKind.Absolute, out var endpoint) && endpoint.Host.Length > 0
            && parts.Contains("SharedAccessKeyName") && parts.Contains("SharedAccessKey")
            ? (endpoint.Host, parts["EntityPath"].FirstOrDefault(hub => hub.Length > 0))
            : throw new OptionException("Enter the connection string of a shared access policy: "
                + "Endpoint=sb://NAME.servicebus.windows.net/;SharedAccessKeyName=…;SharedAccessKey=…");
    }

    /// <exception cref="OptionException">A setting is missing or wrong.</exception>
    public void Validate()
    {
        var fault = this switch
        {
            { SignIn: EventHubsSignIn.ConnectionString } => null,
            _ when Uri.CheckHostName(Namespace) != UriHostNameType.Dns =>
                "Enter the namespace's name or host alone, such as contoso.servicebus.windows.net.",
            { SignIn: EventHubsSignIn.ServicePrincipal } when Uri.CheckHostName(TenantId) != UriHostNameType.Dns =>
                "Enter the tenant's ID or domain.",
            { SignIn: EventHubsSignIn.ServicePrincipal, ClientId: null or "" } => "Enter the application's client ID.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
    }

    /// <param name="connection">What messages call it.</param>
    /// <param name="secret">The connection string, if that is how it signs in.</param>
    /// <param name="credential">Asked only for an Entra sign-in.</param>
    public Broker Open(TopicAddress connection, string? secret, Func<TokenCredential> credential)
    {
        Validate();
        if (SignIn != EventHubsSignIn.ConnectionString)
        {
            var host = Namespace!.Contains('.', StringComparison.Ordinal) ? Namespace : $"{Namespace}.servicebus.windows.net";
            return new Broker(connection, Recommended(host, SaslMechanism.OAuthBearer))
            {
                Entra = new EntraSignIn(credential(), $"https://{host}/.default"),
            };
        }

        var (endpoint, hub) = ParseConnectionString(secret ?? "");
        var config = Recommended(endpoint, SaslMechanism.Plain);
        (config.SaslUsername, config.SaslPassword) = ("$ConnectionString", secret!.Trim());
        return new Broker(connection, config) { OnlyTopic = hub };
    }

    /// <summary>Azure closes a connection that is idle for 240 seconds.</summary>
    private static ClientConfig Recommended(string host, SaslMechanism mechanism) => new()
    {
        BootstrapServers = $"{host}:9093",
        SecurityProtocol = SecurityProtocol.SaslSsl,
        SaslMechanism = mechanism,
        SocketKeepaliveEnable = true,
        MetadataMaxAgeMs = 180_000,
        ConnectionsMaxIdleMs = 180_000,
    };
}

/// <summary>Who is asked for the tokens of an OAUTHBEARER sign-in, and for what.</summary>
internal sealed record EntraSignIn(TokenCredential Credential, string Scope);
