using IngestStudio.Lake;

namespace IngestStudio.Topics;

/// <summary>Finds the broker of a topic's address. A lake resolver that also is one serves such addresses.</summary>
internal interface IBrokerResolver
{
    /// <exception cref="StudioException">There is no such connection, or its secret cannot be had.</exception>
    Broker FindBroker(TopicAddress address);
}

internal static class BrokerResolver
{
    public static Broker BrokerOf(this ILakeResolver resolver, TopicAddress address) => resolver is IBrokerResolver brokers
        ? brokers.FindBroker(address)
        : throw new TopicException(address, "no topic can be read here.");
}
