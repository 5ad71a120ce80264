using Confluent.Kafka;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Topics;

internal sealed record TopicEntry(string Name, int Partitions);

/// <summary>A connection that is ready to use. Each call connects anew and blocks. Not a record, which would print the password.</summary>
internal sealed class Broker(TopicAddress connection, ClientConfig config)
{
    public ClientConfig Config => config;

    public EntraSignIn? Entra { get; init; }

    /// <summary>The one topic that the credential is good for, if it is limited so.</summary>
    public string? OnlyTopic { get; init; }

    /// <summary>What a message about this topic, or with null about the connection, starts with.</summary>
    public TopicAddress AddressOf(string? topic) => connection with { Topic = topic };

    /// <summary>The topics that the user may see, without the cluster's own.</summary>
    /// <exception cref="TopicException">The message names the cure.</exception>
    public IReadOnlyList<TopicEntry> ListTopics(CancellationToken cancellation = default)
    {
        using var client = new TopicClient(this, OnlyTopic);
        return [.. client.Topics(cancellation).Where(topic => !topic.Name.StartsWith("__", StringComparison.Ordinal))
            .OrderBy(topic => topic.Name, StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>Returns once the broker has them all. An event's offset is ignored, and a partition of -1 goes by its key.</summary>
    /// <exception cref="TopicException">Some of them may have been sent.</exception>
    public void Send(string topic, IEnumerable<TopicEvent> events, CancellationToken cancellation = default)
    {
        // A producer would wait out its whole timeout for a broker that is down, and may create a topic that is missing.
        using (var client = new TopicClient(this, topic))
            client.Topics(cancellation);
        var faults = new ClientFaults(this, topic);
        var settings = new ProducerConfig(config.ToDictionary())
        {
            MaxInFlight = 1,
            RequestTimeoutMs = 60_000,
            MessageTimeoutMs = 65_000,
            DeliveryReportFields = "none",
        };
        var builder = new ProducerBuilder<string?, byte[]?>(settings)
            .SetLogHandler((_, _) => { }).SetErrorHandler((_, error) => faults.Note(error));
        Error? refusal = null;
        try
        {
            using var producer = (Entra is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(faults.RefreshToken)).Build();
            foreach (var (index, item) in events.Index())
            {
                producer.Produce(
                    new TopicPartition(topic, item.Partition),
                    new() { Key = item.Key, Value = item.Body, Timestamp = item.Time is { } time ? new(time) : Timestamp.Default },
                    report => refusal ??= report.Error.IsError ? report.Error : null);

                // The producer's queue is bounded.
                if (index % 50_000 == 49_999)
                    producer.Flush(cancellation);
            }

            producer.Flush(cancellation);
        }
        catch (KafkaException error)
        {
            refusal = error.Error;
        }

        if (refusal is not null)
            throw faults.Explain(refusal);
    }
}
