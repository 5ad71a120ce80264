using System.Globalization;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>
/// Commits a new version with the rows, schema and properties of an earlier one. No data is copied and no history is lost.
/// </summary>
internal static class TableRestore
{
    /// <param name="to">Names the version by number or time.</param>
    /// <exception cref="StudioException">Nothing was committed, unless the message says that this is not known.</exception>
    public static TableChange Run(LakeLocation table, ReadOptions to, TableJob job)
    {
        var earlier = DeltaTable.Load(table, to, job.Cancellation);
        var current = DeltaTable.Load(table, cancellation: job.Cancellation);
        return earlier.Version == current.Version ? new TableChange(current.Version, false, 0, 0) : Run(current, earlier, "RESTORE", job);
    }

    /// <param name="operation">What the table's history calls it.</param>
    public static TableChange Run(Snapshot current, Snapshot earlier, string operation, TableJob job)
    {
        var (table, transaction) = (current.Location, new DeltaTransaction(current, earlier));
        var added = earlier.Files.ExceptBy(current.Files.Select(Identity), Identity).ToList();
        var removed = current.Files.ExceptBy(earlier.Files.Select(Identity), Identity).ToList();
        job.FilesTotal = added.Count;
        var needed = job.Track(added).SelectMany(file => LogPaths.FilesOf(table, file.Path, file.DeletionVector));
        if (needed.FirstOrDefault(uri => LogPaths.Find(table, uri) is null) is { } gone)
            throw new DeltaException(table, $"version {earlier.Version} cannot be restored, because {gone} has been vacuumed or deleted.");

        var details = new CommitDetails(operation, job.User)
        {
            Parameters = new Dictionary<string, string> { ["version"] = earlier.Version.ToString(CultureInfo.InvariantCulture) },
        };
        var outcome = transaction.Commit(added, new Replacement(removed), details, job.Cancellation);
        return new TableChange(outcome.VersionOrThrow(), true, added.Count, removed.Count);

        (string, string?) Identity(AddFile file) => (LogPaths.Canonical(table, file.Path), file.DeletionVector?.UniqueId());
    }
}
