using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Finds and loads Delta tables.</summary>
public static class DeltaTable
{
    /// <summary>Whether this is a folder with at least one commit or checkpoint in its log.</summary>
    public static bool IsTable(LakeLocation location) => new DeltaLog(location).Exists();

    /// <summary>The newest version, or null where there is no table.</summary>
    /// <exception cref="DeltaException">The log is damaged, or needs a feature that is not supported.</exception>
    internal static Snapshot? TryLoad(LakeLocation location, CancellationToken cancellation = default)
    {
        var log = new DeltaLog(location);
        var (commits, checkpoint) = log.List();
        var newest = Math.Max(checkpoint, commits.Count > 0 ? commits[^1].Version : -1);
        var listed = commits.ToDictionary();
        return newest < 0 ? null : Snapshot.Replay(location, newest, Actions());

        IEnumerable<LogAction> Actions()
        {
            for (var version = 0L; version <= newest; version++)
            {
                cancellation.ThrowIfCancellationRequested();

                // A listing made while others commit can miss a version and still show a later one.
                var actions = listed.TryGetValue(version, out var file) ? log.Read(file) : log.TryRead(version);
                foreach (var action in actions ?? throw Missing(version))
                    yield return action;
            }
        }

        DeltaException Missing(long version) => new(location, version <= checkpoint
            ? $"version {version} is only in a checkpoint, and reading checkpoints is not supported."
            : $"version {version} is missing from the log.");
    }
}
