using IngestStudio.Topics.Events;

namespace IngestStudio.Topics.Reading;

internal static class TimeSearch
{
    /// <summary>By partition: the first offset at or after a time, or the end if all events are older.</summary>
    public static long[] Find(Broker broker, string topic, TopicClient client, DateTimeOffset time, CancellationToken cancellation)
    {
        var (extents, wanted) = (client.Extents(cancellation), Math.Max(0, time.ToUnixTimeMilliseconds()));
        var indexed = wanted == 0 ? [.. extents.Select(extent => extent.First)] : client.OffsetsAt(wanted, extents.Length, cancellation);

        // "None" is also what a broker without an index of times says, so it is checked, and if need be the offset is found by halving.
        var low = extents.Select((extent, i) => indexed[i] >= 0 ? indexed[i] : extent.First).ToArray();
        var high = extents.Select((extent, i) => indexed[i] >= 0 ? indexed[i] : extent.End).ToArray();
        for (var isFirst = true; !low.SequenceEqual(high); isFirst = false)
        {
            var probes = low.Zip(high, (from, to) => from == to ? to : isFirst ? to - 1 : (from + to) / 2).ToArray();
            var ends = probes.Select((probe, i) => Math.Min(probe + 1, high[i])).ToArray();
            var found = new EventBuffer(int.MaxValue, int.MaxValue);
            using var fetcher = new TopicFetcher(broker, topic, client, found, probes, ends);
            if (!fetcher.Fetch(ends, isExact: true, cancellation))
                throw new TopicException(broker.AddressOf(topic), "events expired while the start was looked for.", isPassing: true);
            var recent = Enumerable.Range(0, found.Count).Where(i => found[i].Time >= wanted).Select(i => found[i].Partition).ToHashSet();
            for (var i = 0; i < probes.Length; i++)
                (low[i], high[i]) = recent.Contains(i) ? (low[i], probes[i]) : (ends[i], high[i]);
        }

        return low;
    }
}
