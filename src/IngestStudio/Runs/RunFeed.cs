using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace IngestStudio.Runs;

/// <summary>
/// Carries changes of runs to subscribers. Publishing only replaces a subscriber's unread copy of the run and never waits,
/// so a slow subscriber skips states but always gets the last one.
/// </summary>
internal sealed class RunFeed
{
    /// <summary>The shortest pause between two updates, which keeps them under ten a second.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(125);

    private readonly ConcurrentDictionary<Inbox, Guid?> _inboxes = new();

    /// <summary>Raised once for each run, in the server that found its outcome.</summary>
    public event Action<LoadRun>? Ended;

    public void AnnounceEnd(LoadRun run) => Ended?.Invoke(run);

    public void Publish(LoadRun run)
    {
        foreach (var (inbox, only) in _inboxes)
        {
            if (only is null || only == run.Id)
                inbox.Put(run);
        }
    }

    /// <param name="only">The one run to follow, or null for all.</param>
    public async IAsyncEnumerable<RunUpdate> SubscribeAsync(
        Guid? only, Func<Task<IReadOnlyList<LoadRun>>> takeSnapshot, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Listening starts before the snapshot so that nothing falls between them; revisions weed out the overlap.
        var inbox = new Inbox();
        _inboxes[inbox] = only;
        try
        {
            var snapshot = await takeSnapshot();
            var revisions = snapshot.ToDictionary(run => run.Id, run => run.Revision);
            yield return new RunUpdate(IsSnapshot: true, snapshot);
            while (true)
            {
                await Task.Delay(Pause, cancellation);
                var changed = (await inbox.TakeAsync(cancellation))
                    .Where(run => run.Revision > revisions.GetValueOrDefault(run.Id, -1)).ToList();
                if (changed.Count > 0)
                    yield return new RunUpdate(IsSnapshot: false, changed);
            }
        }
        finally
        {
            _inboxes.TryRemove(inbox, out _);
        }
    }

    private sealed class Inbox
    {
        private readonly Lock _gate = new();
        private readonly Channel<bool> _bell = Channel.CreateBounded<bool>(1);
        private readonly Dictionary<Guid, LoadRun> _unread = [];

        public void Put(LoadRun run)
        {
            lock (_gate)
                _unread[run.Id] = run;
            _bell.Writer.TryWrite(true);
        }

        public async Task<LoadRun[]> TakeAsync(CancellationToken cancellation)
        {
            await _bell.Reader.ReadAsync(cancellation);
            lock (_gate)
            {
                LoadRun[] runs = [.. _unread.Values];
                _unread.Clear();
                return runs;
            }
        }
    }
}
