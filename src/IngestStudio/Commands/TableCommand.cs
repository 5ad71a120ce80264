using System.CommandLine;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

/// <summary><c>table history|details|restore|compact|vacuum PATH</c>.</summary>
internal sealed class TableCommand
{
    private readonly Argument<string> _path = new("PATH") { Description = "The folder of the Delta table." };
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as JSON." };

    public static Command Create()
    {
        var table = new TableCommand();
        return new Command("table", "Look at a Delta table, or maintain it.")
        {
            table.History(), table.Details(), table.Restore(), table.Compact(), table.Vacuum(),
        };
    }

    private Command History()
    {
        var limit = new Option<int?>("--limit") { Description = "Only this many of the newest versions.", HelpName = "N" };
        return Define(new Command("history", "List the versions, newest first.") { limit }, (parsed, table, job) =>
        {
            var count = parsed.GetValue(limit) ?? int.MaxValue;
            var commits =
                TableHistory.Read(table, job.Cancellation).Take(count > 0 ? count : throw new OptionException("--limit must be positive."));
            return [.. commits.Select(TableReport.Of)];
        });
    }

    private Command Details()
    {
        var command = new Command("details", "Show the columns, protocol, partitions, size and properties.");
        var version = new VersionFlags(command);
        return Define(command, (parsed, table, job) =>
            [TableReport.Of(new TableDetails(DeltaTable.Load(table, version.Bind(parsed), job.Cancellation)))]);
    }

    private Command Restore()
    {
        var command = new Command("restore", "Make an earlier version the newest again. The versions between stay in the history.");
        var version = new VersionFlags(command);
        return Define(command, (parsed, table, job) =>
        {
            var to = version.Bind(parsed);
            if (to is { Version: null, AsOf: null })
                throw new OptionException("Name the version to restore with --version-as-of or --timestamp-as-of.");
            var change = TableRestore.Run(table, to, job);
            return [TableReport.Of(change, change.IsCommitted ? $"Restored {table}" : "That is the newest version; nothing was changed")];
        });
    }

    private Command Compact() => Define(new Command("compact", "Join small files into large ones."), (_, table, job) =>
    {
        var change = TableCompaction.Run(table, job);
        var summary = $"Compacted {Display.Count(change.FilesRemoved, "file")} into {Display.Count(change.FilesAdded)}";
        return [TableReport.Of(change, change.IsCommitted ? summary : "There is nothing to compact")];
    });

    private Command Vacuum()
    {
        var dryRun = new Option<bool>("--dry-run") { Description = "List the files and delete nothing." };
        var hours = new Option<int?>("--retain-hours") { Description = "Default: the table's own retention, usually 168.", HelpName = "N" };
        var force = new Option<bool>("--force") { Description = "Allow less than the table's own retention." };
        var command = new Command("vacuum", "Delete the files that no recent version needs.") { dryRun, hours, force };
        return Define(command, (parsed, table, job) =>
        {
            var options = new VacuumOptions
            {
                DryRun = parsed.GetValue(dryRun),
                Retention = parsed.GetValue(hours) is { } given ? TimeSpan.FromHours(Math.Clamp(given, -1, 10_000_000)) : null,
                Force = parsed.GetValue(force),
            };
            return [TableReport.Of(TableVacuum.Run(table, options, job), table, options.DryRun)];
        });
    }

    private Command Define(Command command, Func<ParseResult, LakeLocation, TableJob, TableReport[]> run)
    {
        command.Arguments.Add(_path);
        command.Options.Add(_json);
        var warehouse = new WarehouseFlag(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var table = warehouse.Resolver(parsed).Resolve(parsed.GetRequiredValue(_path));
            var job = new TableJob(cancellation) { User = Environment.UserName };
            var reports = await TerminalProgress.ShowAsync(
                () => run(parsed, table, job), () => (table.Path.Name, job.FilesDone, job.FilesTotal, job.FilesDone), "file");
            foreach (var report in reports)
                report.Print(parsed.GetValue(_json));
            return CommandLine.Done;
        });
        return command;
    }
}
