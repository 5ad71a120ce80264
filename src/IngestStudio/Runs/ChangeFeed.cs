using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace IngestStudio.Runs;

/// <summary>
/// Carries changes of items to subscribers. Publishing only replaces a subscriber's unread copy of the item and never waits,
/// so a slow subscriber skips states but always gets the last one.
/// </summary>
internal abstract class ChangeFeed<TKey, TItem, TUpdate>
    where TKey : notnull
{
    /// <summary>The shortest pause between two updates, which keeps them under ten a second.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(125);

    private readonly ConcurrentDictionary<Inbox, Predicate<TItem>> _inboxes = new();

    public void Publish(TItem item)
    {
        foreach (var (inbox, isWanted) in _inboxes)
        {
            if (isWanted(item))
                inbox.Put(KeyOf(item), item);
        }
    }

    public async IAsyncEnumerable<TUpdate> SubscribeAsync(
        Predicate<TItem> isWanted, Func<Task<IReadOnlyList<TItem>>> takeSnapshot, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Listening starts before the snapshot so that nothing falls between them; revisions weed out the overlap.
        var inbox = new Inbox();
        _inboxes[inbox] = isWanted;
        try
        {
            var snapshot = await takeSnapshot();
            var revisions = snapshot.ToDictionary(KeyOf, RevisionOf);
            yield return UpdateOf(isSnapshot: true, snapshot);
            while (true)
            {
                await Task.Delay(Pause, cancellation);
                var changed = (await inbox.TakeAsync(cancellation))
                    .Where(item => RevisionOf(item) > revisions.GetValueOrDefault(KeyOf(item), -1)).ToList();
                if (changed.Count > 0)
                    yield return UpdateOf(isSnapshot: false, changed);
            }
        }
        finally
        {
            _inboxes.TryRemove(inbox, out _);
        }
    }

    protected abstract TKey KeyOf(TItem item);

    protected abstract long RevisionOf(TItem item);

    protected abstract TUpdate UpdateOf(bool isSnapshot, IReadOnlyList<TItem> items);

    private sealed class Inbox
    {
        private readonly Lock _gate = new();
        private readonly Channel<bool> _bell = Channel.CreateBounded<bool>(1);
        private readonly Dictionary<TKey, TItem> _unread = [];

        public void Put(TKey key, TItem item)
        {
            lock (_gate)
                _unread[key] = item;
            _bell.Writer.TryWrite(true);
        }

        public async Task<TItem[]> TakeAsync(CancellationToken cancellation)
        {
            await _bell.Reader.ReadAsync(cancellation);
            lock (_gate)
            {
                TItem[] items = [.. _unread.Values];
                _unread.Clear();
                return items;
            }
        }
    }
}
