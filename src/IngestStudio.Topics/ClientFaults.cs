using System.Text.RegularExpressions;
using Confluent.Kafka;

namespace IngestStudio.Topics;

/// <summary>
/// Says what went wrong for one client. A call that cannot sign in only times out: the cause comes apart from it, as an event.
/// </summary>
internal sealed partial class ClientFaults(Broker broker, string? topic)
{
    private const string AskedForTls = "might be caused by incorrect security.protocol";

    private Error? _cause;
    private Error? _noToken;

    /// <summary>Whether waiting longer is of no use, because the sign-in was refused or no broker answers.</summary>
    public bool IsHopeless { get; private set; }

    public void Clear() => (_cause, IsHopeless) = (null, false);

    public void Note(Error error)
    {
        IsHopeless |= IsRefusal(error) || error.Code == ErrorCode.Local_AllBrokersDown;
        if (error.Code != ErrorCode.Local_AllBrokersDown && (_cause is null || !IsRefusal(_cause)))
            _cause = error;
    }

    public void RefreshToken(IClient client, string _)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
            var token = broker.Entra!.Credential.GetToken(new([broker.Entra.Scope]), patience.Token);
            client.OAuthBearerSetToken(token.Token, token.ExpiresOn.ToUnixTimeMilliseconds(), "ingeststudio");
            _noToken = null;
        }
        catch (Exception error)
        {
            // Any credential may throw anything, and native code is calling.
            var isNetwork = error.GetBaseException() is OperationCanceledException or IOException or System.Net.Sockets.SocketException;
            var reason = $"Entra gave no token: {error.Message.Split('\n')[0].Trim()}";
            (_noToken, IsHopeless) = (new Error(isNetwork ? ErrorCode.Local_Retry : ErrorCode.Local_Authentication, reason), true);
            client.OAuthBearerSetTokenFailure(reason);
        }
    }

    public TopicException Explain(Error error)
    {
        error = _noToken ?? (IsTimeout(error) ? _cause : null) ?? error;
        var (servers, said) = (broker.Config.BootstrapServers, Noise().Replace(error.Reason, "").TrimEnd('.', ' ') + ".");
        var (message, passes) = error.Code switch
        {
            ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic =>
                ("there is no such topic. Check its name and letter case; the Data hub lists the topics.", false),
            ErrorCode.Local_UnknownPartition =>
                ($"no broker answers for one of its partitions at {servers}. A broker may be down or restarting.", true),
            ErrorCode.TopicAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed =>
                ("access is denied. Ask the topic's owner to grant it to this connection's user.", false),
            ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed =>
                ($"the sign-in to {servers} failed. {said} Check the connection's credentials and mechanism.", !IsRefusal(error)),
            ErrorCode.Local_Ssl when said.Contains("certificate", StringComparison.Ordinal) =>
                ($"the certificate of {servers} is not trusted, or is for another host. Enter its authority as the connection's CA "
                    + "certificate.", false),
            _ when error.Code == ErrorCode.Local_Ssl || said.Contains("SSL handshake", StringComparison.Ordinal)
                || said.Contains(AskedForTls, StringComparison.Ordinal) =>
                ($"{servers} ended the connection as it began. Check whether the broker expects TLS and a sign-in.", true),
            _ when IsTimeout(error) || error.Code == ErrorCode.Local_Resolve =>
                ($"no broker answers at {servers}. Check the servers and ports, that the broker is running, and that its firewall lets "
                    + $"this computer in. ({said.TrimEnd('.')})", true),
            ErrorCode.Local_InvalidArg or ErrorCode.Local_BadCompression or ErrorCode.Local_NotImplemented or ErrorCode.TopicException
                or ErrorCode.MsgSizeTooLarge or ErrorCode.UnsupportedVersion => (said, false),
            _ => (said, true),
        };
        return new TopicException(broker.AddressOf(topic), message, passes);
    }

    /// <summary>A broker that goes down in the middle of a sign-in fails it too, but has refused nothing.</summary>
    private static bool IsRefusal(Error error) =>
        error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed or ErrorCode.Local_Ssl
        && !error.Reason.Contains("Local: Broker transport failure", StringComparison.Ordinal)
        && !error.Reason.Contains("Timed out", StringComparison.OrdinalIgnoreCase);

    private static bool IsTimeout(Error error) => error.Code is ErrorCode.Local_TimedOut or ErrorCode.Local_Transport
        or ErrorCode.Local_AllBrokersDown or ErrorCode.Local_MsgTimedOut;

    /// <summary>The broker's name before librdkafka's sentence, and its state after it.</summary>
    [GeneratedRegex(@"^\S+/(bootstrap|-?\d+): | \(after \d+ms in state.*$")]
    private static partial Regex Noise();
}
