using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Topics;

/// <summary><c>topic:CONNECTION/name</c> or, for commands, <c>kafka://host:port/name</c>.</summary>
/// <param name="Connection">The name of a saved connection, or the bootstrap servers if <paramref name="IsDirect"/>.</param>
/// <param name="Topic">Null where a message is about the whole connection.</param>
internal sealed partial record TopicAddress(string Connection, string? Topic, bool IsDirect = false)
{
    private const string Prefix = "topic:";
    private const string DirectPrefix = "kafka://";

    public static bool Is(string address) =>
        address.StartsWith(Prefix, StringComparison.Ordinal) || address.StartsWith(DirectPrefix, StringComparison.Ordinal);

    /// <exception cref="OptionException">It is not such an address.</exception>
    public static TopicAddress Parse(string address) => Pattern().Match(address) is { Success: true } match
        ? new(match.Groups["connection"].Value, match.Groups["topic"].Value, address.StartsWith(DirectPrefix, StringComparison.Ordinal))

        // Not quoted back: it may be a URL with a password.
        : throw new OptionException("A topic's address is topic:CONNECTION/name, with the name of a connection saved in Manage. "
            + "Commands also take kafka://host:port/name.");

    public override string ToString() => $"{(IsDirect ? DirectPrefix : Prefix)}{Connection}{(Topic is null ? "" : "/")}{Topic}";

    [GeneratedRegex(@"^(topic:(?<connection>[\w.-]+)|kafka://(?<connection>[\w.,:\[\]-]+))/(?<topic>[A-Za-z0-9._-]{1,256})\z")]
    private static partial Regex Pattern();
}
