using System.IO.Hashing;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Loads.Streams;

/// <summary>An event that a stream has read. Offsets alone cannot tell its topic from one that was made anew and filled again.</summary>
/// <param name="Hash">XXH3 of the body.</param>
internal sealed record Landmark(int Partition, long Offset, string Hash)
{
    /// <summary>The last event with a body, or null.</summary>
    public static Landmark? LastOf(EventBuffer events)
    {
        for (var i = events.Count - 1; i >= 0; i--)
        {
            if (events[i].Length > 0)
                return new Landmark(events[i].Partition, events[i].Offset, Convert.ToHexStringLower(XxHash3.Hash(events.BodyOf(i))));
        }

        return null;
    }

    /// <summary>Whether another event has its offset now. One that has expired or was compacted away proves nothing.</summary>
    public bool IsReplaced(Broker broker, string topic, TopicClient client, PartitionExtent[] extents, CancellationToken cancellation)
    {
        if (extents.ElementAtOrDefault(Partition) is not { } extent || Offset < extent.First || Offset >= extent.End)
            return false;
        var (starts, ends) = (new long[Partition + 1], new long[Partition + 1]);
        (starts[Partition], ends[Partition]) = (Offset, Offset + 1);
        var found = new EventBuffer(int.MaxValue, int.MaxValue);
        using var fetcher = new TopicFetcher(broker, topic, client, found, starts, ends);
        return fetcher.Fetch(ends, isExact: true, cancellation) && found.Count > 0 && LastOf(found) != this;
    }
}
