using System.Diagnostics;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>Tells the new files that are whole from those that may still be growing.</summary>
internal sealed class Arrivals(ILakeStore store, TimeSpan settle)
{
    // When each young file was first seen as it is. This clock, unlike a file's date, can be trusted.
    private Dictionary<LakeEntry, long> _seenSince = [];

    /// <summary>The files that the last call held back.</summary>
    public IReadOnlyCollection<LakeEntry> Unfinished => _seenSince.Keys;

    /// <summary>How long until all of those would be old enough, if they stay as they are.</summary>
    public TimeSpan Wait => _seenSince.Select(file => settle - Age(file.Key, file.Value)).Append(TimeSpan.Zero).Max();

    public List<LakeEntry> Sift(IEnumerable<LakeEntry> fresh)
    {
        var (ready, young, now) = (new List<LakeEntry>(), new Dictionary<LakeEntry, long>(), Stopwatch.GetTimestamp());
        foreach (var file in fresh)
        {
            var since = _seenSince.GetValueOrDefault(file, now);
            if (Age(file, since) >= settle && !store.IsBeingWritten(file))
                ready.Add(file);
            else
                young[file] = since;
        }

        _seenSince = young;
        return ready;
    }

    private static TimeSpan Age(LakeEntry file, long since) =>
        TimeSpan.FromTicks(Math.Max((DateTimeOffset.UtcNow - file.Modified).Ticks, Stopwatch.GetElapsedTime(since).Ticks));
}
