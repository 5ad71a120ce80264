namespace IngestStudio.Runs;

/// <summary>Carries changes of runs to subscribers.</summary>
internal sealed class RunFeed : ChangeFeed<Guid, LoadRun, RunUpdate>
{
    /// <summary>Raised once for each run, in the server that found its outcome.</summary>
    public event Action<LoadRun>? Ended;

    public void AnnounceEnd(LoadRun run) => Ended?.Invoke(run);

    protected override Guid KeyOf(LoadRun item) => item.Id;

    protected override long RevisionOf(LoadRun item) => item.Revision;

    protected override RunUpdate UpdateOf(bool isSnapshot, IReadOnlyList<LoadRun> items) => new(isSnapshot, items);
}
