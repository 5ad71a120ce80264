using IngestStudio.Runs;

namespace IngestStudio.Components.Monitor;

/// <summary>The runs that a page knows of, each in its latest revision.</summary>
internal sealed class RunList
{
    private readonly Dictionary<Guid, LoadRun> _runs = [];

    /// <summary>Unfinished runs first, then the newest. Null until the first runs arrive.</summary>
    public IReadOnlyList<LoadRun>? Ordered { get; private set; }

    public LoadRun? Find(Guid? id) => id is { } known ? _runs.GetValueOrDefault(known) : null;

    public void Merge(IEnumerable<LoadRun> runs)
    {
        foreach (var run in runs.Where(run => run.Revision > (_runs.GetValueOrDefault(run.Id)?.Revision ?? -1)))
            _runs[run.Id] = run;
        Ordered = [.. _runs.Values.OrderBy(run => run.IsFinished).ThenByDescending(run => run.CreatedAt)];
    }
}
