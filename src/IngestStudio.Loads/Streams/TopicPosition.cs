using IngestStudio.Topics;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Loads.Streams;

/// <summary>Where a stream stands in each partition, and what becomes of that when the topic no longer has those offsets.</summary>
internal sealed class TopicPosition(TopicAddress address, long[] committed, bool allowsLoss)
{
    private const string Consent = "allow data loss in the load's settings (--allow-data-loss), or reset the stream";

    private long[] _committed = committed;

    /// <summary>Where the next batch starts: at the commit, unless a loss was allowed.</summary>
    private long[] _starts = committed;

    /// <summary>By partition: the offset after all that has been fetched.</summary>
    public long[] Reached { get; set; } = committed;

    public IReadOnlyDictionary<int, long> Committed => _committed.Index().ToDictionary(item => item.Index, item => item.Item);

    /// <summary>What was lost since the last commit.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>How many offsets are yet to be fetched before these ends.</summary>
    public long Before(long[] ends) => ends.Select((end, i) => Math.Max(0, end - Reached.ElementAtOrDefault(i))).Sum();

    /// <summary>Whether the topic still has the partitions that are being fetched, and none has become shorter.</summary>
    public bool Fits(long[] ends) => ends.Length == Reached.Length && ends.Zip(Reached).All(pair => pair.First >= pair.Second);

    /// <summary>The partitions in which a commit would move the stream.</summary>
    public List<OffsetRange> Ranges() => [.. Enumerable.Range(0, Math.Max(Reached.Length, _committed.Length))
        .Select(i => new OffsetRange(i, _starts.ElementAtOrDefault(i), Reached.ElementAtOrDefault(i)))
        .Where(range => range.Start != range.End || range.End != _committed.ElementAtOrDefault(range.Partition))];

    public void Commit() => (_committed, _starts, Warnings) = (Reached, Reached, []);

    /// <summary>Goes back to the next batch's start, and moves that to what the topic has. A new partition starts at 0.</summary>
    /// <param name="recorded">A plan from before a restart, whose offsets the topic must have too.</param>
    /// <param name="replaced">An event that was read, if another has its offset now.</param>
    /// <returns>Whether the topic is a new one, which is read from its beginning.</returns>
    /// <exception cref="TopicException">Events are lost, and that is not allowed.</exception>
    public bool Check(PartitionExtent[] extents, BatchPlan? recorded, Landmark? replaced)
    {
        var planned = (recorded?.Offsets ?? []).ToDictionary(range => range.Partition);
        var starts = Enumerable.Range(0, Math.Max(extents.Length, _starts.Length))
            .Select(i => Math.Min(_starts.ElementAtOrDefault(i), planned.GetValueOrDefault(i)?.Start ?? long.MaxValue)).ToArray();
        var needs = starts.Select((start, i) => (Partition: i, Offset: Math.Max(start, planned.GetValueOrDefault(i)?.End ?? 0),
            End: extents.ElementAtOrDefault(i)?.End ?? 0));
        var sign = needs.Where(need => need.Offset > need.End).ToList() is [var (partition, offset, end), ..]
            ? $"the load is at offset {offset:N0} of partition {partition}, which now ends at {end:N0}"
            : replaced is null ? null
            : $"offset {replaced.Offset:N0} of partition {replaced.Partition} holds another event than the load read there";
        if (sign is not null)
        {
            Lose($"the topic has been made anew or cut back: {sign}.", "To read the topic from its beginning",
                "It is read from its beginning.");
            starts = Array.ConvertAll(extents, extent => extent.First);
        }
        else if (extents.Where(extent => extent.First > starts[extent.Partition]).ToList() is [var first, ..] expired)
        {
            var count = expired.Sum(extent => extent.First - starts[extent.Partition]);
            Lose($"{count:N0} {(count == 1 ? "event has" : "events have")} expired unread: the load is at offset "
                + $"{starts[first.Partition]:N0} of partition {first.Partition}, which now starts at {first.First:N0}.",
                "To go on without them", "The load goes on without them.");
            expired.ForEach(extent => starts[extent.Partition] = extent.First);
        }

        Reached = _starts = starts[..extents.Length];
        return sign is not null;
    }

    private void Lose(string what, string wish, string outcome) => Warnings = allowsLoss
        ? [.. Warnings, $"{address}: {what} {outcome}"]
        : throw new TopicException(address, $"{what} {wish}, {Consent}.");
}
