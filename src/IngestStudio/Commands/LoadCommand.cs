using System.CommandLine;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;

namespace IngestStudio.Commands;

internal static class LoadCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("SOURCE")
        {
            Description = "A file, folder, glob or Delta table, db:CONNECTION/schema.table, topic:CONNECTION/name "
                + "or kafka://HOST:PORT/name.",
        };
        var target = new Argument<string>("TARGET")
        {
            Description = "A Delta table's folder, schema.table in the catalog, or db:CONNECTION/schema.table.",
        };
        var query = new Option<string>("--query")
        {
            Description = "With the source db:CONNECTION: the SELECT to run there.",
            HelpName = "SQL",
        };
        var createTable = new Option<bool>("--create-table") { Description = "Create a database's table if it does not exist." };
        var mode = Choice.Of<WriteMode>("--mode", "What to do if the table exists.");
        var badRows = Choice.Of<BadRowPolicy>("--on-bad-rows", "What to do with malformed rows.");
        var partitionBy = new Option<string[]>("--partition-by")
        {
            Description = "Partition columns, separated by commas.",
            HelpName = "COLUMNS",
        };
        var key = new Option<string[]>("--key") { Description = "For a merge: the columns that identify a row.", HelpName = "COLUMNS" };
        var mergeSchema = new Option<bool>("--merge-schema")
        {
            Description = "Let an append or a merge add columns, and an overwrite replace the schema.",
        };
        var watermark = new Option<string>("--watermark")
        {
            Description = "Load only rows above the table's highest value in this column.",
            HelpName = "COLUMN",
        };
        var maxBadRows = new Option<long?>("--max-bad-rows") { Description = "With more bad rows, commit nothing.", HelpName = "N" };
        var maxBadPercent = new Option<double?>("--max-bad-percent")
        {
            Description = "With a greater share of bad rows, commit nothing.",
            HelpName = "PERCENT",
        };
        var metadata = new Option<bool>("--metadata") { Description = "Add ingestion_timestamp, source_file and source_system." };
        var sourceSystem = new Option<string>("--source-system")
        {
            Description = "The value of source_system; implies --metadata.",
            HelpName = "NAME",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Read and check every row, and write nothing." };
        var repair = new Option<bool>("--repair") { Description = "Apply the suggested repairs while reading." };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var command = new Command("load", "Load files or tables into a Delta or database table.")
        {
            source, target, mode, key, watermark, badRows, maxBadRows, maxBadPercent, partitionBy, mergeSchema,
            metadata, sourceSystem, query, createTable, repair, dryRun, json,
        };
        var stream = new StreamFlags(command);
        var warehouse = new WarehouseFlag(command);
        var read = new ReadFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var definition = stream.Bind(parsed, new LoadDefinition
            {
                Source = parsed.GetRequiredValue(source),
                Target = parsed.GetRequiredValue(target),
                Query = parsed.GetValue(query),
                CreateTable = parsed.GetValue(createTable),
                Read = read.Bind(parsed, parsed.GetValue(repair)),
                Mode = parsed.GetValue(mode),
                Key = Choice.Names(parsed.GetValue(key)),
                OnBadRows = parsed.GetValue(badRows),
                PartitionBy = Choice.Names(parsed.GetValue(partitionBy)),
                MergeSchema = parsed.GetValue(mergeSchema),
                Watermark = parsed.GetValue(watermark),
                MaxBadRows = parsed.GetValue(maxBadRows),
                MaxBadPercent = parsed.GetValue(maxBadPercent),
                Metadata = parsed.GetValue(metadata) || parsed.GetValue(sourceSystem) is not null,
                SourceSystem = parsed.GetValue(sourceSystem),
            });
            if ((definition.Mode == WriteMode.Merge) != (definition.Key.Count > 0))
                throw new OptionException("--mode merge and --key go together.");
            await RunAsync(new LoadJob(definition, warehouse.Resolver(parsed)) { User = Environment.UserName }, definition,
                parsed.GetValue(dryRun), parsed.GetValue(json), cancellation);
            return CommandLine.Done;
        });
        return command;
    }

    public static async Task RunAsync(LoadJob job, LoadDefinition definition, bool isDryRun, bool asJson, CancellationToken cancellation)
    {
        if (definition.Watch && !isDryRun)
        {
            definition.Validate();
            Output.Note($"Watching {definition.Source}. Ctrl+C stops.");
            var total = await Task.Run(() => job.Run(new WatchReport(batch => Print(batch, definition, isDryRun, asJson)), cancellation));
            Output.Note($"Stopped after loading {Display.Count(total.RowsLoaded, "row")}.");
            return;
        }

        var result = await TerminalProgress.ShowAsync(
            () => isDryRun ? job.DryRun(cancellation) : job.Run(cancellation), () => Describe(job.Progress));
        Print(result, definition, isDryRun, asJson);
    }

    private static (string, long, long, long) Describe(LoadProgress progress) => (
        progress.Phase switch { LoadPhase.Reading => "Loading", LoadPhase.CheckingTypes => "Checking types", var phase => $"{phase}" },
        progress.BytesRead, progress.BytesTotal, progress.RowsLoaded);

    private static void Print(LoadResult result, LoadDefinition definition, bool isDryRun, bool asJson)
    {
        foreach (var warning in result.Warnings)
            Output.Warn(warning);
        if (result.RowsRejected > 0)
        {
            var fate = isDryRun ? $"found; the first: {result.BadRowExamples[0].File}, line {result.BadRowExamples[0].Line}: "
                + $"{result.BadRowExamples[0].Reason}"
                : result.Rejects is null ? "dropped" : $"quarantined in {result.Rejects}";
            Output.Warn($"{Display.Count(result.RowsRejected, "malformed row")} {fate}");
        }

        if (result.LinesSkipped > 0)
            Output.Warn($"{Display.Count(result.LinesSkipped, "line")} skipped as not data; 'ingeststudio inspect' lists them");
        var version = result.Version < 0 ? "" : $" (version {result.Version})";
        if (!asJson)
        {
            Output.Line(result.WasIgnored
                ? $"{definition.Target} already exists{version}; nothing was loaded."
                : result.HadNothingNew ? $"There is nothing new for {definition.Target}."
                : isDryRun
                    ? $"{Display.Count(result.RowsLoaded, "row")} of {Display.Count(result.RowsRead)} would be loaded; nothing was written."
                : $"Loaded {Display.Count(result.RowsLoaded, "row")} of {Display.Count(result.RowsRead)} "
                    + $"into {definition.Target}{version}.");
            if (result is { RowsInserted: { } inserted, RowsUpdated: { } updated })
                Output.Line($"{Display.Count(inserted)} inserted, {Display.Count(updated)} updated.");
            return;
        }

        Output.Json(json =>
        {
            json.WriteNumber("rowsRead", result.RowsRead);
            json.WriteNumber("rowsLoaded", result.RowsLoaded);
            json.WriteNumber("rowsRejected", result.RowsRejected);
            json.WriteNumber("rowsFiltered", result.RowsFiltered);
            json.WriteNumber("version", result.Version);
            json.WriteNumber("linesSkipped", result.LinesSkipped);
            json.WriteString("rejects", result.Rejects);
            if (result is { RowsInserted: { } inserted, RowsUpdated: { } updated })
            {
                json.WriteNumber("rowsInserted", inserted);
                json.WriteNumber("rowsUpdated", updated);
            }
        });
    }
}
