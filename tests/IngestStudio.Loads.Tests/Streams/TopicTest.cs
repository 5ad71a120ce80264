namespace IngestStudio.Loads.Tests.Streams;

/// <summary>A broker with the topic <c>events</c>, of two partitions, to load into <c>gold/t</c>.</summary>
public abstract class TopicTest : LoadTest, IDisposable
{
    protected const string Topic = "events";

    protected static readonly LoadDefinition Events = Load with { Source = $"topic:test/{Topic}" };

    protected TopicTest() => Broker.CreateTopic(Topic, 2);

    protected TestBroker Broker { get; } = new();

    private protected Lake.ILakeResolver Resolver => Broker.Beside(Lake.Resolver);

    void IDisposable.Dispose()
    {
        Broker.Dispose();
        Dispose();
        GC.SuppressFinalize(this);
    }

    protected LoadResult Drain(LoadDefinition definition) => new LoadJob(definition, Resolver).Run();

    protected void SendIds(int partition, params IEnumerable<int> ids) =>
        Broker.Send(Topic, partition, ids.Select(id => $$"""{"id":{{id}}}"""));

    protected List<RejectedRow> Rejects(LoadResult result) => [.. Quarantine.Read(Lake.Resolver.Resolve(result.Rejects!))];
}
