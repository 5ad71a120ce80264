using IngestStudio.Topics.Events;

namespace IngestStudio.Topics.Reading;

/// <summary>A topic's partitions and its newest events, oldest first. Looking commits no offset.</summary>
internal sealed record TopicPeek(IReadOnlyList<PartitionExtent> Partitions, IReadOnlyList<TopicEvent> Events)
{
    private const int MostFetched = 20_000;
    private const int MostBytes = 16 << 20;

    /// <exception cref="TopicException">The message names the cure.</exception>
    public static TopicPeek Read(Broker broker, string topic, int count, CancellationToken cancellation)
    {
        using var client = new TopicClient(broker, topic);
        var extents = client.Extents(cancellation);
        var ends = Array.ConvertAll(extents, extent => extent.End);
        var buffer = new EventBuffer(int.MaxValue, MostBytes) { KeepsKeys = true };

        // Any one partition may hold all the newest. Where they are too large to hold, the fetch has not come to the newest.
        for (var each = Math.Clamp(MostFetched / extents.Length, 1, count); ; each /= 4)
        {
            buffer.Clear();
            var starts = Array.ConvertAll(extents, extent => Math.Max(extent.First, extent.End - each));
            using var fetcher = new TopicFetcher(broker, topic, client, buffer, starts, ends);
            fetcher.Fetch(ends, isExact: true, cancellation);
            if (!buffer.IsFull || each < 4)
                break;
        }

        var inOrder = Enumerable.Range(0, buffer.Count).OrderBy(i => (buffer[i].Time, buffer[i].Offset, buffer[i].Partition));
        return new TopicPeek(extents, [.. inOrder.TakeLast(count).Select(buffer.EventAt)]);
    }
}
