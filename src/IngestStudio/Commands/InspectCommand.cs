using System.CommandLine;
using IngestStudio.Delta;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A file, folder, glob or Delta table." };
        var json = new Option<bool>("--json") { Description = "Print one line of JSON per file." };
        var command = new Command("inspect", "Read files to the end and report their format, columns and faults.") { path, json };
        var warehouse = new WarehouseFlag(command);
        var read = new ReadFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (options, exit) = (read.Bind(parsed), CommandLine.Done);
            foreach (var location in FilesAndTables(warehouse.Resolver(parsed).Resolve(parsed.GetRequiredValue(path)), cancellation))
            {
                try
                {
                    var dataset = LakeData.Open(location, options, cancellation);
                    var scan = new ScanOptions { Cancellation = cancellation };
                    var report = await TerminalProgress.ShowAsync(() => FileReport.Scan(dataset, scan), () => (location.Path.Name, scan.Meter.Bytes, dataset.Bytes, scan.Meter.Rows));

                    // A file that can be mended has been inspected; one that cannot be read has not.
                    if (report.Fatal is { Kind: FindingKind.Unreadable } unreadable)
                        throw new ReadException(unreadable);
                    InspectReport.Print(report, parsed.GetValue(json));
                }
                catch (Exception error) when (error is StudioException or IOException)
                {
                    Output.Error(error.Message);
                    if (parsed.GetValue(json))
                        InspectReport.PrintFailure(location.ToString(), error);
                    exit = CommandLine.Failed;
                }
            }

            return exit;
        });
        return command;
    }

    /// <summary>A table is reported as one, not as its Parquet files.</summary>
    private static IEnumerable<LakeLocation> FilesAndTables(LakeLocation location, CancellationToken cancellation)
    {
        var found = DataFiles.Find(location, cancellation);
        var tables = found.PassedOver.Select(file => file.Entry.Path.Parent).Where(folder => folder.Name == "_delta_log").Select(log => log.Parent).Distinct().ToList();
        return found.IncludingEmpty.Select(file => file.Entry.Path).Where(file => !tables.Exists(file.IsWithin)).Concat(tables)
            .OrderBy(path => path.ToString(), StringComparer.Ordinal).Select(path => location with { Path = path });
    }
}
