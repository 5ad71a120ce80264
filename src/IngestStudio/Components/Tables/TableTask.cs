using IngestStudio.Delta;
using IngestStudio.Files;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Components.Tables;

/// <summary>What a change to a table would do, and the files that it would delete.</summary>
internal sealed record TableOutlook(string Text, bool CanRun = true)
{
    public IReadOnlyList<string> Files { get; init; } = [];
}

/// <summary>A change to a table: first described, and run once the user agrees. Both steps block.</summary>
public sealed class TableTask
{
    private readonly Func<TableChanges, TableJob, string> _run;

    private TableTask(string title, string action, Func<TableJob, TableOutlook> describe, Func<TableChanges, TableJob, string> run) =>
        (Title, Action, Describe, _run) = (title, action, describe, run);

    internal string Title { get; }

    internal string Action { get; }

    internal Func<TableJob, TableOutlook> Describe { get; }

    internal static TableTask Restore(LakeLocation table, long version)
    {
        var earlier = new ReadOptions { Version = version };
        return new($"Restore version {version}?", "Restore",
            job => Load(table, ReadOptions.Detect, job) is var now && now.Version == version
                ? new($"Version {version} is the latest, so there is nothing to restore.", CanRun: false)
                : new($"{table.Path} holds {Content(now)} now, and will hold {Content(Load(table, earlier, job))}, as in version "
                    + $"{version}. This adds a version, so the ones in between stay in the history."),
            (tables, job) => tables.Restore(table, version, job) is { IsCommitted: true } change
                ? $"Restored version {version} as version {change.Version}."
                : $"Nothing changed: the table already equals version {version}.");
    }

    internal static TableTask Compact(LakeLocation table) => new("Compact the table?", "Compact",
        job => new($"{table.Path} holds {Content(Load(table, ReadOptions.Detect, job))}. Small files are joined into larger ones in a "
            + "new version. The rows stay the same, and the old files stay until a vacuum."),
        (tables, job) => tables.Compact(table, job) is { IsCommitted: true } change
            ? $"Joined {Display.Count(change.FilesRemoved, "file")} into {Display.Count(change.FilesAdded)} as version {change.Version}."
            : "Nothing changed: there are no small files to join.");

    internal static TableTask Vacuum(LakeLocation table) => new("Vacuum the table?", "Delete files",
        job => DryRun(table, TableVacuum.Run(table, new VacuumOptions { DryRun = true }, job)),
        (tables, job) => $"Deleted {Amount(tables.Vacuum(table, job))}.");

    internal string Run(TableChanges tables, TableJob job) => _run(tables, job);

    private static TableDetails Load(LakeLocation table, ReadOptions options, TableJob job) =>
        new(DeltaTable.Load(table, options, job.Cancellation));

    private static string Content(TableDetails table) =>
        (table.Rows is { } rows ? $"{Display.Count(rows, "row")} in " : "") + Display.Count(table.Files, "file");

    private static string Amount(VacuumResult result) => $"{Display.Count(result.Files.Count, "file")} ({Display.Size(result.Bytes)})";

    private static TableOutlook DryRun(LakeLocation table, VacuumResult found)
    {
        var retention = found.Retention.TotalHours % 24 == 0
            ? Display.Count(found.Retention.Days, "day")
            : Display.Duration(found.Retention);
        return found.Files.Count == 0
            ? new($"The dry run found nothing to delete: no file has been unused for longer than {retention}.", CanRun: false)
            : new($"The dry run found {Amount(found)} unused for longer than {retention}. Deleting cannot be undone, and the "
                + "versions that need these files can then no longer be read or restored.")
            {
                Files = [.. found.Files.Select(file => file.Path.RelativeTo(table.Path).ToString())],
            };
    }
}
