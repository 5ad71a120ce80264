using Confluent.Kafka;

namespace IngestStudio.Topics.Reading;

/// <summary>The offsets that a partition has: from <paramref name="First"/> up to, and without, <paramref name="End"/>.</summary>
internal sealed record PartitionExtent(int Partition, long First, long End)
{
    /// <summary>Of offsets, which is more than the events where there are gaps.</summary>
    public long Count => End - First;
}

/// <summary>
/// Asks a broker about a topic. It fetches no events, because its questions would then wait behind the fetches on one socket.
/// </summary>
internal sealed class TopicClient : IDisposable
{
    // What Kafka takes, in place of a time, for the two ends of a partition.
    private const long Latest = -1;
    private const long Earliest = -2;

    /// <summary>A native call cannot be cancelled, so it is made with short timeouts. Connecting goes on between them.</summary>
    private static readonly int[] Timeouts = [300, 700, 1000, 2000, 4000];

    private readonly string? _topic;
    private readonly ClientFaults _faults;
    private readonly IConsumer<Ignore, Ignore> _consumer;
    private readonly IAdminClient _admin;

    public TopicClient(Broker broker, string? topic)
    {
        (_topic, _faults) = (topic, new ClientFaults(broker, topic));
        _consumer = Consumers.Build(broker, _faults, Deserializers.Ignore, Deserializers.Ignore);
        _admin = new DependentAdminClientBuilder(_consumer.Handle).Build();
    }

    /// <summary>This client's topic, or all if it has none.</summary>
    public List<TopicEntry> Topics(CancellationToken cancellation) => Ask(timeout =>
    {
        var topics = (_topic is null ? _admin.GetMetadata(timeout) : _admin.GetMetadata(_topic, timeout)).Topics;
        return _topic is not null && topics is [{ Error.IsError: true } refused]
            ? throw new KafkaException(refused.Error)
            : topics.ConvertAll(topic => new TopicEntry(topic.Topic, topic.Partitions.Count));
    }, cancellation);

    /// <summary>By partition: the offset after the last event that may be read, which leaves out open transactions.</summary>
    public long[] Ends(CancellationToken cancellation) => OffsetsAt(Latest, Topics(cancellation)[0].Partitions, cancellation);

    public PartitionExtent[] Extents(CancellationToken cancellation)
    {
        var ends = Ends(cancellation);
        var firsts = OffsetsAt(Earliest, ends.Length, cancellation);
        return [.. firsts.Select((first, i) => new PartitionExtent(i, first, Math.Max(first, ends[i])))];
    }

    /// <summary>By partition: the first offset at or after the time, or a negative number if the broker knows none.</summary>
    public long[] OffsetsAt(long unixMilliseconds, int partitions, CancellationToken cancellation) => Ask(timeout =>
    {
        var time = new Timestamp(unixMilliseconds, TimestampType.CreateTime);
        var answers = _consumer.OffsetsForTimes(Enumerable.Range(0, partitions).Select(i => new TopicPartitionTimestamp(_topic, i, time)),
            timeout);
        var offsets = answers.OrderBy(found => found.Partition.Value).Select(found => found.Offset.Value).ToArray();

        // A partition without a leader is not asked, and its question comes back as the answer.
        return offsets.Contains(unixMilliseconds) ? throw new KafkaException(ErrorCode.LeaderNotAvailable) : offsets;
    }, cancellation);

    public void Dispose()
    {
        _admin.Dispose();
        _consumer.Dispose();
    }

    private T Ask<T>(Func<TimeSpan, T> question, CancellationToken cancellation)
    {
        // What happened while it was idle, such as a broker closing an unused connection, says nothing about now.
        ServeEvents();
        _faults.Clear();
        for (var attempt = 0; ; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return question(TimeSpan.FromMilliseconds(Timeouts[attempt]));
            }
            catch (KafkaException error)
            {
                ServeEvents();
                var fault = _faults.Explain(error.Error);
                if (!fault.IsPassing || (_faults.IsHopeless && attempt > 0) || attempt == Timeouts.Length - 1)
                    throw fault;
                cancellation.WaitHandle.WaitOne(50 * attempt);
            }
        }
    }

    /// <summary>Errors and requests for a token are delivered only to a consumer that polls.</summary>
    private void ServeEvents()
    {
        try
        {
            _consumer.Consume(0);
        }
        catch (ConsumeException error) when (!error.Error.IsFatal)
        {
            // About the consumer group, which is not used.
        }
    }
}
