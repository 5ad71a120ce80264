using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Azure.Core;
using Confluent.Kafka;
using IngestStudio.Formats.Reading;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Loads.Tests.Streams;

public sealed class BrokerTests : TopicTest
{
    private const string ConnectionString = "Endpoint=sb://contoso.servicebus.windows.net/;SharedAccessKeyName=read;SharedAccessKey=a2V5=";

    private static readonly TopicAddress Test = new("test", null);

    private Broker Plain => new KafkaSettings(Broker.Servers).Open(Test);

    [Fact]
    public void APeekGivesTheNewestOfAllPartitionsWithTheirKeys()
    {
        var start = DateTimeOffset.UtcNow;
        Plain.Send(Topic, Enumerable.Range(0, 9).Select(i => new TopicEvent(i < 7 ? 0 : 1, 0, start.AddSeconds(i), $"k{i}", [(byte)i])));

        var peek = TopicPeek.Read(Plain, Topic, 3, default);

        Assert.Equal([new(0, 0, 7), new(1, 0, 2)], peek.Partitions);
        Assert.Equal(["k6 0:6 6", "k7 1:0 7", "k8 1:1 8"], peek.Events.Select(e => $"{e.Key} {e.Partition}:{e.Offset} {e.Body![0]}"));
        Assert.Equal([new TopicEntry(Topic, 2)], Plain.ListTopics());
    }

    [Theory]
    [InlineData(ErrorCode.UnknownTopicOrPart, "there is no such topic")]
    [InlineData(ErrorCode.TopicAuthorizationFailed, "access is denied")]
    public void ARefusalNamesConnectionTopicAndCause(ErrorCode refusal, string cause)
    {
        Broker.Refuse(Topic, refusal);

        var error = Assert.Throws<TopicException>(() => Drain(Events));

        Assert.StartsWith($"topic:test/events: {cause}", error.Message);
        Assert.False(error.IsPassing);
    }

    [Fact]
    public void ASignInThatTheBrokerDoesNotOfferFailsForGoodWithoutShowingThePassword()
    {
        var broker = new KafkaSettings(Broker.Servers, SignIn: KafkaSignIn.ScramSha512, User: "ada").Open(Test, "s3cret");

        var error = Assert.Throws<TopicException>(() => broker.ListTopics());

        Assert.StartsWith("topic:test: the sign-in", error.Message);
        Assert.DoesNotContain("s3cret", error.ToString());
        Assert.False(error.IsPassing);
    }

    [Fact]
    public void TlsTrustsOnlyTheGivenAuthority()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = RelayAsync(await listener.AcceptTcpClientAsync(), certificate);
        });
        Broker.Advertise(((IPEndPoint)listener.LocalEndpoint).Port);
        var settings = new KafkaSettings($"{listener.LocalEndpoint}", UsesTls: true);

        Assert.Contains("is not trusted", Assert.Throws<TopicException>(() => settings.Open(Test).ListTopics()).Message);
        Assert.Single((settings with { CaCertificate = certificate.ExportCertificatePem() }).Open(Test).ListTopics());
    }

    [Fact]
    public void AConnectionStringBecomesTheKafkaEndpointsSettings()
    {
        var text = $"{ConnectionString};EntityPath=payments";

        var broker = new EventHubsSettings(EventHubsSignIn.ConnectionString).Open(Test, text, () => throw new InvalidOperationException());

        Assert.Equal(
            ("contoso.servicebus.windows.net:9093", SecurityProtocol.SaslSsl, SaslMechanism.Plain, "$ConnectionString", text, "payments"),
            (broker.Config.BootstrapServers, broker.Config.SecurityProtocol, broker.Config.SaslMechanism, broker.Config.SaslUsername,
                broker.Config.SaslPassword, broker.OnlyTopic));
        Assert.Equal((true, 180_000), (broker.Config.SocketKeepaliveEnable, broker.Config.MetadataMaxAgeMs));
    }

    [Fact]
    public void AnEntraSignInAsksItsCredentialForTheNamespaceAndTellsWhyItFailed()
    {
        var credential = new RefusingCredential();
        var broker = new EventHubsSettings(EventHubsSignIn.HostIdentity, "contoso").Open(Test, null, () => credential);
        broker.Config.BootstrapServers = Broker.Servers;

        var error = Assert.Throws<TopicException>(() => broker.ListTopics());

        Assert.Equal("https://contoso.servicebus.windows.net/.default", credential.Scope);
        Assert.Contains("Entra gave no token: The secret has expired", error.Message);
        Assert.False(error.IsPassing);
    }

    [Theory]
    [InlineData("SharedAccessKey=a2V5")]
    [InlineData("Endpoint=sb://contoso.servicebus.windows.net/;SharedAccessSignature=SharedAccessSignature sr=x&sig=a2V5")]
    public void AWrongSecretIsNotQuotedBack(string text)
    {
        Assert.DoesNotContain("a2V5", Assert.Throws<OptionException>(() => EventHubsSettings.ParseConnectionString(text)).Message);
        Assert.DoesNotContain("a2V5", Assert.Throws<OptionException>(new KafkaSettings(text).Validate).Message);
        Assert.DoesNotContain("a2V5", Assert.Throws<OptionException>(() => TopicAddress.Parse("kafka://ada:a2V5@host/t")).Message);
    }

    private async Task RelayAsync(TcpClient client, X509Certificate2 certificate)
    {
        await using var tls = new SslStream(client.GetStream());
        await tls.AuthenticateAsServerAsync(certificate);
        using var broker = new TcpClient();
        await broker.ConnectAsync(IPEndPoint.Parse(Broker.Servers));
        await Task.WhenAny(tls.CopyToAsync(broker.GetStream()), broker.GetStream().CopyToAsync(tls));
    }

    private sealed class RefusingCredential : TokenCredential
    {
        public string? Scope { get; private set; }

        public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken)
        {
            Scope = requestContext.Scopes.Single();
            throw new InvalidOperationException("The secret has expired.");
        }

        public override ValueTask<AccessToken> GetTokenAsync(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            new(GetToken(requestContext, cancellationToken));
    }
}
