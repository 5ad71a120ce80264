using System.CommandLine;
using IngestStudio.Databases;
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
        var path = new Argument<string>("PATH") { Description = "A file, folder, glob or Delta table, or db:CONNECTION/schema.table." };
        var query = new Option<string>("--query") { Description = "With db:CONNECTION: the SELECT to run there.", HelpName = "SQL" };
        var json = new Option<bool>("--json") { Description = "Print one line of JSON per file." };
        var command = new Command("inspect", "Read files to the end and report their format, columns and faults.") { path, query, json };
        var warehouse = new WarehouseFlag(command);
        var read = new ReadFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (options, exit) = (read.Bind(parsed), CommandLine.Done);
            var sources = Sources(warehouse.Resolver(parsed), parsed.GetRequiredValue(path), parsed.GetValue(query), options, cancellation);
            foreach (var (address, open) in sources)
            {
                try
                {
                    var dataset = open();
                    var scan = new ScanOptions { Cancellation = cancellation };
                    var report = await TerminalProgress.ShowAsync(() => FileReport.Scan(dataset, scan), () =>
                        (Path.GetFileName(address), scan.Meter.Bytes, dataset.Bytes, scan.Meter.Rows));

                    // A file that can be mended has been inspected; one that cannot be read has not.
                    if (report.Fatal is { Kind: FindingKind.Unreadable } unreadable)
                        throw new ReadException(unreadable);
                    InspectReport.Print(report, parsed.GetValue(json));
                }
                catch (Exception error) when (error is StudioException or IOException)
                {
                    Output.Error(error.Message);
                    if (parsed.GetValue(json))
                        InspectReport.PrintFailure(address, error);
                    exit = CommandLine.Failed;
                }
            }

            return exit;
        });
        return command;
    }

    private static IEnumerable<(string Address, Func<Dataset> Open)> Sources(
        ILakeResolver resolver, string path, string? query, ReadOptions options, CancellationToken cancellation) =>
        DatabaseAddress.Is(path)
            ? [($"{DatabaseAddress.Parse(path)}", () => DatabaseData.Open(resolver, path, query, options, cancellation))]
        : query is not null ? throw new OptionException("--query needs a database: db:CONNECTION.")
        : FilesAndTables(resolver.Resolve(path), cancellation)
            .Select(location => ($"{location}", new Func<Dataset>(() => LakeData.Open(location, options, cancellation))));

    /// <summary>A table is reported as one, not as its Parquet files.</summary>
    private static IEnumerable<LakeLocation> FilesAndTables(LakeLocation location, CancellationToken cancellation)
    {
        var found = DataFiles.Find(location, cancellation);
        var tables = found.PassedOver.Select(file => file.Entry.Path.Parent).Where(folder => folder.Name == "_delta_log")
            .Select(log => log.Parent).Distinct().ToList();
        return found.IncludingEmpty.Select(file => file.Entry.Path).Where(file => !tables.Exists(file.IsWithin)).Concat(tables)
            .OrderBy(path => path.ToString(), StringComparer.Ordinal).Select(path => location with { Path = path });
    }
}
