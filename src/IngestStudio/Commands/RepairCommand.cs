using System.CommandLine;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

internal static class RepairCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A file, folder or glob." };
        var output = new Option<string>("--out")
        {
            Description = "The repaired file, or the folder that mirrors PATH. PATH itself: replace, keeping a backup.",
            HelpName = "PATH",
            Required = true,
        };
        var format = Choice.Of<CopyFormat>("--format", "What to write.");
        var command = new Command("repair", "Apply the suggested repairs and write clean files.") { path, output, format };
        var read = new ReadFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (options, exit) = (read.Bind(parsed, repairs: true), CommandLine.Done);
            foreach (var (file, target) in Pair(parsed.GetRequiredValue(path), parsed.GetRequiredValue(output), cancellation))
            {
                var copy = new RepairedCopy(file, options, target)
                {
                    Format = parsed.GetValue(format),
                    Overwrites = true,
                    Scan = new ScanOptions { Cancellation = cancellation },
                };
                try
                {
                    Print(target, await TerminalProgress.ShowAsync(
                        copy.Write, () => (file.Entry.Path.Name, copy.Scan.Meter.Bytes, file.Length, copy.Scan.Meter.Rows)));
                }
                catch (Exception error) when (error is StudioException or IOException)
                {
                    Output.Error(error is IOException ? $"{target}: {error.Message}" : error.Message);
                    exit = CommandLine.Failed;
                }
            }

            return exit;
        });
        return command;
    }

    private static List<(LakeFile File, LakeLocation Target)> Pair(string path, string output, CancellationToken cancellation)
    {
        var resolver = Connections.StorageConnections.Beside(LakeResolver.FileSystem);
        var (source, target) = (resolver.Resolve(path), resolver.Resolve(output));
        var found = DataFiles.Find(source, cancellation);
        if (source.Find() is { IsFolder: false } && target.Find() is not { IsFolder: true } && !Path.EndsInDirectorySeparator(output))
            return [(found.Files[0], target)];

        // An output folder within the source holds earlier results, which are not to be repaired again.
        var files = found.IncludingEmpty.Where(file => found.Root.IsWithin(target.Path) || !file.Entry.Path.IsWithin(target.Path));
        return [.. files.Select(file => (file, target.Combine(file.Entry.Path.RelativeTo(found.Root).ToString())))];
    }

    private static void Print(LakeLocation target, RepairOutcome outcome)
    {
        foreach (var remark in outcome.Remarks)
            Output.Warn(remark.ToString());
        if (outcome.Rejects is not null)
            Output.Warn($"{Display.Count(outcome.RowsRejected, "row")} beyond repair kept in {outcome.Rejects}");
        Output.Line($"{target}: {Display.Count(outcome.Rows, "row")}, {Display.Count(outcome.RowsRepaired)} repaired, "
            + $"{Display.Count(outcome.RowsRejected)} rejected, "
            + $"{Display.Count(outcome.LinesSkipped, "line")} "
            + $"skipped{(outcome.Backup is null ? "" : $"; the original is now {outcome.Backup}")}");
    }
}
