using IngestStudio.Delta;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Keeps a table that gets a version every few seconds quick to read: joins its small files, and trims its log.</summary>
internal sealed class Upkeep
{
    private const int SmallFilesWorthJoining = 32;

    private DateTimeOffset _nextLogCleanup = DateTimeOffset.MinValue;

    public void Run(Snapshot table, string? user, CancellationToken cancellation)
    {
        try
        {
            if (TableCompaction.Crumbs(table, SmallFilesWorthJoining) is [_, ..] crumbs)
                Compact(table, crumbs, new TableJob(cancellation) { User = user });
            if (DateTimeOffset.UtcNow is var now && now >= _nextLogCleanup)
            {
                _nextLogCleanup = now.AddHours(1);
                LogCleanup.Run(table, now, cancellation);
            }
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            // The rows are safe either way, and it is tried again after a later batch.
        }
    }

    /// <summary>Under a marker, so that the files of a compaction that is killed are removed like those of a load.</summary>
    private static void Compact(Snapshot table, List<AddFile> files, TableJob job)
    {
        var run = Guid.CreateVersion7();
        var marker = new RunMarker(table.Location, run);
        marker.Place();
        try
        {
            TableCompaction.Run(table, files, job, run);
        }
        finally
        {
            marker.Remove();
        }
    }
}
