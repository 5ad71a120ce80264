namespace IngestStudio.Loads.Streams;

/// <summary>The 128-bit hashes of the keys that a stream has let through, in order, and until when each is kept. Immutable.</summary>
internal sealed record SeenKeys(UInt128[] Hashes, long[] Expiries)
{
    public static SeenKeys None { get; } = new([], []);

    public int Count => Hashes.Length;

    public bool Contains(UInt128 hash) => Hashes.AsSpan().BinarySearch(hash) >= 0;

    /// <summary>These and the added ones, less those that the watermark has passed.</summary>
    public SeenKeys With(Dictionary<UInt128, long> added, long watermark)
    {
        var fresh = new SeenKeys([.. added.Keys], [.. added.Values]);
        fresh.Hashes.AsSpan().Sort(fresh.Expiries.AsSpan());
        var count = Expiries.Count(expiry => expiry >= watermark) + fresh.Expiries.Count(expiry => expiry >= watermark);
        var merged = new SeenKeys(new UInt128[count], new long[count]);
        for (int mine = 0, theirs = 0, place = 0; place < count;)
        {
            var (from, i) = theirs == fresh.Count || (mine < Count && Hashes[mine] < fresh.Hashes[theirs])
                ? (this, mine++)
                : (fresh, theirs++);
            if (from.Expiries[i] >= watermark)
            {
                (merged.Hashes[place], merged.Expiries[place]) = (from.Hashes[i], from.Expiries[i]);
                place++;
            }
        }

        return merged;
    }
}
