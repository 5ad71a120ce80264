using Confluent.Kafka;

namespace IngestStudio.Topics.Reading;

internal static class Consumers
{
    /// <summary>A consumer that joins no group, commits no offset and writes no log.</summary>
    public static IConsumer<TKey, TValue> Build<TKey, TValue>(
        Broker broker, ClientFaults faults, IDeserializer<TKey> keys, IDeserializer<TValue> values)
    {
        var settings = new ConsumerConfig(broker.Config.ToDictionary())
        {
            ClientId = "ingeststudio",

            // The client library insists on one.
            GroupId = "ingeststudio",
            EnableAutoCommit = false,
            EnableAutoOffsetStore = false,
            AllowAutoCreateTopics = false,
            EnableMetricsPush = false,
            IsolationLevel = IsolationLevel.ReadCommitted,
            AutoOffsetReset = AutoOffsetReset.Error,

            // The only sign that a partition ends in transaction markers, or in a gap that compaction left.
            EnablePartitionEof = true,
            FetchWaitMaxMs = 200,
            FetchQueueBackoffMs = 10,
            FetchMaxBytes = 16 << 20,
            QueuedMaxMessagesKbytes = 32 << 10,
            ReconnectBackoffMaxMs = 1000,
            ConsumeResultFields = "timestamp",
        };
        var builder = new ConsumerBuilder<TKey, TValue>(settings).SetKeyDeserializer(keys).SetValueDeserializer(values)
            .SetLogHandler((_, _) => { }).SetErrorHandler((_, error) => faults.Note(error));
        try
        {
            return (broker.Entra is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(faults.RefreshToken)).Build();
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or DllNotFoundException)
        {
            throw faults.Explain(new Error(ErrorCode.Local_InvalidArg, $"the Kafka client cannot start. {error.Message}"));
        }
    }
}
