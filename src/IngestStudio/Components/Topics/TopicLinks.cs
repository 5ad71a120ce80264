using IngestStudio.Components.Data;
using IngestStudio.Components.Shell;
using IngestStudio.Topics;
using MudBlazor;

namespace IngestStudio.Components.Topics;

/// <summary>The URLs of brokers and topics: <c>/data/topics/{connection}/{topic}</c>.</summary>
internal static class TopicLinks
{
    public const string BrokerIcon = Icons.Material.Outlined.Hub;
    public const string TopicIcon = Icons.Material.Outlined.Sensors;

    private const string Segment = "topics";

    public static string ToAll(string connection) => PageAddress.Of(DataLinks.Segment, Segment, connection).Path;

    public static PageAddress To(TopicAddress address) => PageAddress.Of(DataLinks.Segment, Segment, address.Connection, address.Topic!);

    /// <summary>Null for any other page.</summary>
    public static TopicAddress? AddressOf(PageAddress? page) => page?.Segments switch
    {
        [DataLinks.Segment, Segment, var connection] => new TopicAddress(connection, null),
        [DataLinks.Segment, Segment, var connection, var topic] => new TopicAddress(connection, topic),
        _ => null,
    };

    public static TabContent TabOf(TopicAddress address) => address.Topic is null
        ? TabContent.Of<BrokerPage>($"{address}", address.Connection, BrokerIcon, (nameof(BrokerPage.Name), address.Connection))
        : TabContent.Of<TopicPage>(
            $"{address}", address.Topic, TopicIcon, (nameof(TopicPage.Source), TopicAddress.Parse($"{address}").ToString()));
}
