using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

internal sealed record VacuumOptions
{
    /// <summary>Only finds the files.</summary>
    public bool DryRun { get; init; }

    /// <summary>Null takes the table's own, which is a week unless it says otherwise.</summary>
    public TimeSpan? Retention { get; init; }

    /// <summary>Allows less than the table's own retention, which can break running loads and readers.</summary>
    public bool Force { get; init; }
}

/// <summary>The files that were deleted, or that would be.</summary>
internal sealed record VacuumResult(IReadOnlyList<LakeEntry> Files, TimeSpan Retention)
{
    public long Bytes => Files.Sum(file => file.Length);
}

/// <summary>
/// Deletes data files that no version within the retention needs: removed ones, and those of writers that never committed.
/// </summary>
internal static class TableVacuum
{
    /// <exception cref="StudioException">The table or the retention is refused, or a file cannot be deleted.</exception>
    public static VacuumResult Run(LakeLocation table, VacuumOptions options, TableJob job)
    {
        if (options.Retention < TimeSpan.Zero)
            throw new OptionException("The retention cannot be negative.");
        DeltaTable.List(table);

        // Listing comes first, so that a file committed in the meantime is known to be needed.
        var (now, found) = (DateTimeOffset.UtcNow, DataFiles(table, job.Cancellation));
        var snapshot = DeltaTable.Load(table, cancellation: job.Cancellation);
        FeatureGate.CheckProtocol(table, snapshot.Protocol);
        var safe = Retention.Of(snapshot);
        var retention = options.Retention ?? safe;
        if (retention < safe && !options.Force)
        {
            throw new DeltaException(table, $"the retention is less than the table's {safe.TotalHours:0.##} hours, so files that a running "
                + "load or reader needs could be deleted. Force it only while nothing else uses the table.");
        }

        var cutoff = retention < now - DateTimeOffset.UnixEpoch ? now - retention : DateTimeOffset.UnixEpoch;
        var needed = NeededSince(snapshot, cutoff, job.Cancellation);
        var unneeded = found
            .Where(file =>
                file.Modified < cutoff && !needed.Contains($"{file.Path.RelativeTo(table.Path)}") && !needed.Contains(file.Path.Name))
            .OrderBy(file => $"{file.Path}", StringComparer.Ordinal).ToList();
        job.FilesTotal = unneeded.Count;
        foreach (var file in options.DryRun ? [] : job.Track(unneeded))
            table.Store.Delete(file.Path);
        return new VacuumResult(unneeded, retention);
    }

    /// <summary>Leaves out hidden folders, tables within the table, and whatever is not Parquet or a deletion vector.</summary>
    private static List<LakeEntry> DataFiles(LakeLocation table, CancellationToken cancellation)
    {
        var (files, innerTables) = (new List<LakeEntry>(), new List<LakePath>());
        foreach (var entry in table.Store.List(table.Path, recursive: true))
        {
            cancellation.ThrowIfCancellationRequested();
            var name = entry.Path.Name;
            if (name == DeltaLog.FolderName && entry.Path.Parent != table.Path)
                innerTables.Add(entry.Path.Parent);
            var isData =
                name.EndsWith(".parquet", StringComparison.Ordinal) || name.StartsWith("deletion_vector_", StringComparison.Ordinal);
            if (isData && !entry.IsFolder && !entry.Path.RelativeTo(table.Path).Segments.Any(IsHidden))
                files.Add(entry);
        }

        return files.FindAll(file => !innerTables.Exists(file.Path.IsWithin));
    }

    /// <summary>A partition column's name may start as a hidden folder's does, such as <c>_partition</c> of a topic's events.</summary>
    private static bool IsHidden(string name) => name[0] is '_' or '.' && !name.Contains('=');

    /// <summary>Relative paths, and bare names for absolute ones, which may reach this folder by another route.</summary>
    private static HashSet<string> NeededSince(Snapshot snapshot, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        // Checkpoints drop tombstones after the table's own retention, so a longer one has to look at the commits.
        var (table, log) = (snapshot.Location, new DeltaLog(snapshot.Location));
        var recent = log.List().Commits.Where(commit => commit.File.Entry.Modified >= cutoff).SelectMany(commit =>
        {
            cancellation.ThrowIfCancellationRequested();
            return log.Stream(commit.File).Select(action => action.Remove).OfType<RemoveFile>();
        });
        var uris = snapshot.Tombstones.Where(file => file.DeletionTimestamp >= cutoff.ToUnixTimeMilliseconds()).Concat(recent)
            .SelectMany(file => LogPaths.FilesOf(table, file.Path, file.DeletionVector))
            .Concat(snapshot.Files.SelectMany(file => LogPaths.FilesOf(table, file.Path, file.DeletionVector)));
        return uris.SelectMany(uri => new[] { uri, Uri.UnescapeDataString(uri) })
            .Select(path => LogPaths.IsAbsolute(path) || path.Contains("../", StringComparison.Ordinal)
                ? path.Split('/')[^1]
                : $"{LakePath.Parse(path)}")
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}
