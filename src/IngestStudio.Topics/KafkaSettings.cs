using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Confluent.Kafka;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Topics;

internal enum KafkaSignIn
{
    None,
    Plain,
    ScramSha256,
    ScramSha512,
}

/// <summary>Where a Kafka cluster is and who signs in. It holds no secret, so it may be shown and stored as it is.</summary>
/// <param name="Servers">The bootstrap servers, as <c>host:port</c> with commas between them.</param>
internal sealed record KafkaSettings(string Servers, bool UsesTls = false, KafkaSignIn SignIn = default, string? User = null)
{
    /// <summary>The authority that signed the brokers' certificates, as PEM. Null: those that this computer trusts.</summary>
    public string? CaCertificate { get; init; }

    /// <exception cref="OptionException">A setting is missing or wrong.</exception>
    public void Validate()
    {
        // The servers are not quoted back: a pasted connection string would hold a password.
        var fault = this switch
        {
            _ when !Servers.Split(',', StringSplitOptions.TrimEntries).All(IsServer) =>
                "Enter the bootstrap servers as host:port, with commas between them, such as kafka.example.com:9092.",
            { SignIn: not KafkaSignIn.None, User: null or "" } => "Enter the user.",
            { CaCertificate: { } pem } when !IsCertificate(pem) => "Enter the CA certificate as PEM text, without a private key.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
    }

    /// <param name="connection">What messages call it.</param>
    public Broker Open(TopicAddress connection, string? password = null)
    {
        Validate();
        var config = new ClientConfig { BootstrapServers = Servers, SecurityProtocol = UsesTls ? SecurityProtocol.Ssl : null };
        if (UsesTls && CaCertificate is not null)
            config.SslCaPem = CaCertificate;
        if (SignIn != KafkaSignIn.None)
        {
            config.SecurityProtocol = UsesTls ? SecurityProtocol.SaslSsl : SecurityProtocol.SaslPlaintext;
            config.SaslMechanism = SignIn switch
            {
                KafkaSignIn.Plain => SaslMechanism.Plain,
                KafkaSignIn.ScramSha256 => SaslMechanism.ScramSha256,
                _ => SaslMechanism.ScramSha512,
            };
            config.SaslUsername = User;
            config.SaslPassword = password is { Length: > 0 } ? password : throw new OptionException("Enter the password.");
        }

        return new Broker(connection, config);
    }

    private static bool IsServer(string server)
    {
        var colon = server.EndsWith(']') ? -1 : server.LastIndexOf(':');
        return Uri.CheckHostName(colon < 0 ? server : server[..colon]) != UriHostNameType.Unknown
            && (colon < 0 || (ushort.TryParse(server.AsSpan(colon + 1), out var port) && port > 0));
    }

    private static bool IsCertificate(string pem)
    {
        try
        {
            using var certificate = X509Certificate2.CreateFromPem(pem);

            // It is stored as it is, so a key must not slip in with it.
            return !pem.Contains("PRIVATE KEY", StringComparison.Ordinal);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }
}
