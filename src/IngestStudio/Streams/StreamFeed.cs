using System.Collections.Concurrent;
using IngestStudio.Runs;

namespace IngestStudio.Streams;

/// <summary>Holds the latest status of each stream, and carries its changes to subscribers.</summary>
internal sealed class StreamFeed : ChangeFeed<string, StreamStatus, StreamUpdate>
{
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<string, StreamStatus> _latest = new();
    private long _revision;

    public IReadOnlyList<StreamStatus> All => [.. _latest.Values.OrderBy(stream => stream.Name, StringComparer.OrdinalIgnoreCase)];

    public StreamStatus? Find(string name) => _latest.GetValueOrDefault(name);

    /// <param name="change">Is given the latest status, if there is one. Null changes nothing.</param>
    public void Change(string name, Func<StreamStatus?, StreamStatus?> change)
    {
        lock (_gate)
        {
            var before = Find(name);
            if (change(before) is not { } after || after == before)
                return;
            _latest[name] = after = after with { Revision = ++_revision };
            if (after.State == StreamState.Deleted)
                _latest.TryRemove(name, out _);
            Publish(after);
        }
    }

    protected override string KeyOf(StreamStatus item) => item.Name;

    protected override long RevisionOf(StreamStatus item) => item.Revision;

    protected override StreamUpdate UpdateOf(bool isSnapshot, IReadOnlyList<StreamStatus> items) => new(isSnapshot, items);
}
