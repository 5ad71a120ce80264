using IngestStudio.Access;
using IngestStudio.Demo;
using IngestStudio.Hosting;
using IngestStudio.Topics;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Connections;

/// <summary>What pages do with the saved brokers and the demo's. Calls block.</summary>
internal sealed class TopicBrowser(ConnectionTable table, StudioLake lake, DemoBroker demo, StudioOptions options, Gate gate)
{
    public List<string> Connections() =>
    [
        .. table.List().Where(connection => connection.IsBroker).Select(connection => connection.Name)
            .Union(lake.IsDemo ? [DemoBroker.Name] : []),
    ];

    public bool IsDemo(string address) => lake.IsDemo && address == $"{DemoBroker.Transactions}";

    public IReadOnlyList<TopicEntry> Topics(string connection, CancellationToken cancellation) =>
        lake.Resolver.BrokerOf(new TopicAddress(connection, null)).ListTopics(cancellation);

    public TopicPeek Peek(TopicAddress address, int count, CancellationToken cancellation) =>
        TopicPeek.Read(lake.Resolver.BrokerOf(address), address.Topic!, count, cancellation);

    public void SendSamples(TopicAddress address, CancellationToken cancellation) => gate.Run(
        Role.Engineer, "Send sample events", $"{address}", () =>
    {
        if (IsDemo($"{address}"))
            demo.SendSamples();
        else
            lake.Resolver.BrokerOf(address).Send(address.Topic!, SampleTransactions.Of(options.Clock.GetUtcNow()), cancellation);
    });
}
