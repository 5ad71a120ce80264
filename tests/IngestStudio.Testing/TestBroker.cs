using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;
using IngestStudio.Lake;
using IngestStudio.Topics;

namespace IngestStudio.Testing;

/// <summary>Kafka brokers on loopback, with the faults that tests need. A partition keeps only its last 5 MB.</summary>
public sealed class TestBroker(int brokers = 1) : IDisposable
{
    private const int AllBrokers = -1;

    private readonly MockCluster _cluster = new(brokers);
    private IProducer<string?, byte[]?>? _producer;

    static TestBroker() => MockCluster.FindNativeFor(typeof(TestBroker).Assembly);

    public string Servers => _cluster.Servers;

    /// <summary>Adds <c>topic:test/NAME</c> to a lake's addresses.</summary>
    internal ILakeResolver Beside(ILakeResolver lake) => new Resolver(lake, Servers);

    public void CreateTopic(string topic, int partitions = 1) => _cluster.CreateTopic(topic, partitions);

    public void DeleteTopic(string topic)
    {
        Disconnect();
        MockCluster.Check(Delete(_cluster.Handle, MockCluster.Text(topic)));
    }

    public void Send(string topic, int partition, params IEnumerable<string?> bodies) =>
        Send(topic, partition, bodies.Select(body => body is null ? null : Encoding.UTF8.GetBytes(body)));

    /// <summary>Returns once the broker has them.</summary>
    public void Send(string topic, int partition, IEnumerable<byte[]?> bodies, DateTimeOffset? time = null)
    {
        _producer ??= Producer(new ProducerConfig { EnableIdempotence = true, LingerMs = 1, DeliveryReportFields = "none" });
        var faults = new List<Error>();
        foreach (var body in bodies)
        {
            _producer.Produce(new TopicPartition(topic, partition), new() { Value = body, Timestamp = new(time ?? DateTimeOffset.UtcNow) },
                report => faults.AddRange(report.Error.IsError ? [report.Error] : []));
        }

        if (_producer.Flush(TimeSpan.FromMinutes(1)) > 0)
            throw new KafkaException(ErrorCode.Local_MsgTimedOut);
        if (faults is [var fault, ..])
            throw new KafkaException(fault);
    }

    /// <summary>Commits the messages in a transaction, whose marker takes an offset of its own.</summary>
    public void SendInTransaction(string topic, int partition, params string[] bodies)
    {
        using var producer = Producer(new ProducerConfig { TransactionalId = $"{Guid.NewGuid()}" });
        producer.InitTransactions(TimeSpan.FromSeconds(30));
        producer.BeginTransaction();
        foreach (var body in bodies)
            producer.Produce(new TopicPartition(topic, partition), new() { Value = Encoding.UTF8.GetBytes(body) });
        producer.CommitTransaction();
    }

    /// <summary>As retention does.</summary>
    public void Expire(string topic, int partition, long before) =>
        MockCluster.Check(DeleteRecords(_cluster.Handle, MockCluster.Text(topic), partition, before));

    public void Refuse(string topic, ErrorCode error) => SetError(_cluster.Handle, MockCluster.Text(topic), error);

    /// <summary>Has the first broker send its clients to a relay.</summary>
    public void Advertise(int port) => SetAddress(_cluster.Handle, 1, MockCluster.Text("127.0.0.1"), port);

    public void Stop()
    {
        Disconnect();
        MockCluster.Check(SetDown(_cluster.Handle, AllBrokers));
    }

    public void Start() => MockCluster.Check(SetUp(_cluster.Handle, AllBrokers));

    /// <summary>The API keys of the requests that the brokers get while the action runs.</summary>
    public HashSet<short> RequestsDuring(Action action)
    {
        StartTracking(_cluster.Handle);
        action();
        var requests = Requests(_cluster.Handle, out var count);
        return [.. Enumerable.Range(0, (int)count).Select(i => KeyOf(Marshal.ReadIntPtr(requests, i * nint.Size)))];
    }

    public void Dispose()
    {
        Disconnect();
        _cluster.Dispose();
    }

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_topic_delete")]
    private static extern ErrorCode Delete(nint cluster, byte[] topic);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_partition_delete_records")]
    private static extern ErrorCode DeleteRecords(nint cluster, byte[] topic, int partition, long before);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_topic_set_error")]
    private static extern void SetError(nint cluster, byte[] topic, ErrorCode error);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_broker_set_host_port")]
    private static extern void SetAddress(nint cluster, int broker, byte[] host, int port);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_broker_set_down")]
    private static extern ErrorCode SetDown(nint cluster, int broker);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_broker_set_up")]
    private static extern ErrorCode SetUp(nint cluster, int broker);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_start_request_tracking")]
    private static extern void StartTracking(nint cluster);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_get_requests")]
    private static extern nint Requests(nint cluster, out nint count);

    [DllImport(MockCluster.Native, EntryPoint = "rd_kafka_mock_request_api_key")]
    private static extern short KeyOf(nint request);

    private void Disconnect()
    {
        _producer?.Dispose();
        _producer = null;
    }

    private IProducer<string?, byte[]?> Producer(ProducerConfig settings)
    {
        (settings.BootstrapServers, settings.ReconnectBackoffMaxMs) = (Servers, 200);
        return new ProducerBuilder<string?, byte[]?>(settings).SetLogHandler((_, _) => { }).Build();
    }

    private sealed class Resolver(ILakeResolver lake, string servers) : ILakeResolver, IBrokerResolver
    {
        public LakeLocation Resolve(string address) => lake.Resolve(address);

        public Broker FindBroker(TopicAddress address) => new KafkaSettings(servers).Open(address);
    }
}
