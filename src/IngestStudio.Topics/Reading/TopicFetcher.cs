using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using IngestStudio.Topics.Events;

namespace IngestStudio.Topics.Reading;

/// <summary>Copies a topic's events into a buffer, each partition in order from a given offset.</summary>
internal sealed class TopicFetcher : IDisposable
{
    private const int PollMilliseconds = 50;

    private static readonly TimeSpan CheckAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromSeconds(60);

    private readonly TopicAddress _address;
    private readonly TopicClient _client;
    private readonly ClientFaults _faults;
    private readonly IConsumer<string?, int> _consumer;
    private readonly long[] _positions;

    /// <param name="client">Asked whether the broker is still there when nothing comes.</param>
    /// <param name="starts">By partition.</param>
    /// <param name="ends">If given, only the partitions that start before their end are fetched.</param>
    public TopicFetcher(Broker broker, string topic, TopicClient client, EventBuffer buffer, long[] starts, long[]? ends = null)
    {
        (_address, _client, Buffer, _positions) = (broker.AddressOf(topic), client, buffer, [.. starts]);
        _faults = new ClientFaults(broker, topic);
        _consumer = Consumers.Build(broker, _faults, new KeyReader(this), new BodyReader(this));
        _consumer.Assign(starts.Select((start, i) => new TopicPartitionOffset(topic, i, start))
            .Where((start, i) => ends is null || start.Offset < ends[i]));
    }

    /// <summary>Where the next events go.</summary>
    public EventBuffer Buffer { get; set; }

    /// <summary>By partition: the offset after all that has been fetched.</summary>
    public IReadOnlyList<long> Positions => _positions;

    /// <summary>Fetches until every partition has reached its end, or the buffer is full.</summary>
    /// <param name="isExact">Drops the events past the ends, after which this fetcher is of no further use.</param>
    /// <returns>False if the broker does not have an offset that is due.</returns>
    /// <exception cref="TopicException">The broker is gone or refuses.</exception>
    public bool Fetch(long[] ends, bool isExact, CancellationToken cancellation)
    {
        var waiting = ends.Where((end, i) => _positions[i] < end).Count();
        var (quiet, checks) = (new Stopwatch(), 0);
        try
        {
            // Even with nothing to wait for, one poll delivers errors and renews the token.
            for (var isFirst = true; (isFirst || waiting > 0) && !Buffer.IsFull; isFirst = false)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Poll(waiting > 0 ? PollMilliseconds : 0) is { } result)
                {
                    waiting -= Accept(result, ends[result.Partition], isExact) ? 1 : 0;
                    quiet.Reset();
                    checks = 0;
                }
                else if (quiet.Elapsed > GiveUpAfter)
                {
                    throw new TopicException(_address, "the broker has events, but has sent none for a minute.", isPassing: true);
                }
                else if (quiet.Elapsed <= CheckAfter * (checks + 1))
                {
                    quiet.Start();
                }
                else if (++checks > 0 && _client.Ends(cancellation).Where((end, i) => i < ends.Length && end < ends[i]).Any())
                {
                    return false;
                }
            }

            return true;
        }
        catch (ConsumeException error) when (error.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange)
        {
            return false;
        }
        catch (KafkaException error)
        {
            throw _faults.Explain(error.Error);
        }
    }

    public void Dispose() => _consumer.Dispose();

    private ConsumeResult<string?, int>? Poll(int milliseconds)
    {
        try
        {
            return _consumer.Consume(milliseconds);
        }
        catch (ConsumeException error) when (error.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // Partitions that are assigned by hand need no group.
            return null;
        }
    }

    /// <summary>True if this takes its partition to the end. Runs per event.</summary>
    private bool Accept(ConsumeResult<string?, int> result, long end, bool isExact)
    {
        var (partition, offset) = (result.Partition.Value, result.Offset.Value);
        var before = _positions[partition];
        var after = Math.Max(before, result.IsPartitionEOF ? offset : offset + 1);
        if (result.Message is { } message && offset >= before && (!isExact || offset < end))
        {
            var time = message.Timestamp.Type == TimestampType.NotAvailable ? -1 : message.Timestamp.UnixTimestampMs;
            Buffer.Add(partition, offset, time, message.Key, message.Value);
        }

        _positions[partition] = isExact ? Math.Min(after, Math.Max(before, end)) : after;
        var hasArrived = before < end && after >= end;
        if (hasArrived && isExact)
            _consumer.Pause([new TopicPartition(_address.Topic, partition)]);
        return hasArrived;
    }

    private sealed class KeyReader(TopicFetcher owner) : IDeserializer<string?>
    {
        public string? Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context) =>
            isNull || !owner.Buffer.KeepsKeys ? null : Encoding.UTF8.GetString(data);
    }

    /// <summary>Copies the body straight from the client's memory, and gives its length.</summary>
    private sealed class BodyReader(TopicFetcher owner) : IDeserializer<int>
    {
        public int Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context) =>
            isNull ? EventBuffer.NoBody : owner.Buffer.Stage(data);
    }
}
