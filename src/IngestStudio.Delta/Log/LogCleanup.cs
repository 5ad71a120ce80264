namespace IngestStudio.Delta;

/// <summary>Deletes the commits and checkpoints that have outlived the table's log retention.</summary>
internal static class LogCleanup
{
    /// <summary>What remains starts with a checkpoint and its commit, so every version that is left can be read.</summary>
    public static void Run(Snapshot table, DateTimeOffset now, CancellationToken cancellation)
    {
        if ("false".Equals(table.Metadata.Setting("delta.enableExpiredLogCleanup"), StringComparison.OrdinalIgnoreCase))
            return;
        var (log, retention) = (DeltaTable.List(table.Location), Retention.OfLog(table));
        var expired = log.Commits.TakeWhile(commit => now - commit.File.Entry.Modified > retention).ToList();
        if (expired.Count == 0 || log.Checkpoints.LastOrDefault(checkpoint => checkpoint.Version <= expired[^1].Version) is not { } kept)
            return;

        // Reading it first, because afterwards nothing could stand in for a damaged one.
        _ = CheckpointReader.Read(table.Location, kept, cancellation).Count();
        var old = expired.Concat(
            log.Checkpoints.SelectMany(checkpoint => checkpoint.Parts.Select(part => new LogFile(checkpoint.Version, false, part))));
        foreach (var (_, _, file) in old.Where(entry => entry.Version < kept.Version).OrderBy(entry => entry.Version))
        {
            cancellation.ThrowIfCancellationRequested();
            file.Store.Delete(file.Entry.Path);
        }
    }
}
