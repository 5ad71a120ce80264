using System.CommandLine;
using IngestStudio.Connections;
using IngestStudio.Formats.Export;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Loads;
using IngestStudio.Loads.Scripts;
using IngestStudio.Query;

namespace IngestStudio.Commands;

internal static class SqlCommand
{
    private const int LongestTimeout = 1_000_000;

    private enum ResultFormat
    {
        Table,
        Csv,
        Json,
    }

    public static Command Create()
    {
        var text = new Argument<string?>("TEXT") { Description = "Statements, separated by semicolons.", Arity = ArgumentArity.ZeroOrOne };
        var file = new Option<string>("--file") { Description = "Read the statements from this file.", HelpName = "FILE" };
        var lake = new Option<string>("--lake") { Description = "Paths are container/path within this folder.", HelpName = "DIR" };
        var dialect = Choice.Of<SqlDialect>("--dialect", "The kind of SQL.");
        var format = Choice.Of<ResultFormat>("--format", "How results are printed.");
        var account = new Option<string>("--as-account")
        {
            Description = "The storage account that the lake stands in for.",
            HelpName = "NAME",
        };
        var timeout = new Option<int?>("--timeout") { Description = "Stop a statement that takes longer.", HelpName = "SECONDS" };
        var command = new Command("sql", "Run a script over files and tables.") { text, file, lake, account, dialect, format, timeout };
        var warehouse = new WarehouseFlag(command);
        var read = new ReadFlags(command);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var script = (parsed.GetValue(text), parsed.GetValue(file)) switch
            {
                ({ } given, null) => given,
                (null, { } path) => ReadScript(path),
                _ => throw new OptionException("Give the SQL either as text or with --file."),
            };
            if (parsed.GetValue(timeout) is < 1 or > LongestTimeout)
                throw new OptionException($"--timeout must be between 1 and {LongestTimeout:N0} seconds.");
            if (parsed.GetValue(account) is not null && parsed.GetValue(lake) is null)
                throw new OptionException("--as-account needs --lake, the folder that holds the account's containers.");
            var resolver = StorageConnections.Beside(
                parsed.GetValue(lake) is { } root ? LakeResolver.Within(new LocalStore(root)) : LakeResolver.FileSystem);
            var options = read.Bind(parsed);
            using var session = new ScriptSession(
                new ScriptOptions(new ConnectedResolver(resolver, StudioOptions.DefaultHome), warehouse.Bind(parsed))
                {
                    Account = parsed.GetValue(account),
                    Read = () => options,
                    Limits = new QueryLimits { Time = parsed.GetValue(timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : null },
                    User = Environment.UserName,
                });
            var printer = new Printer(parsed.GetValue(format), cancellation);
            return session.Run(script, parsed.GetValue(dialect), printer.Print, cancellation) ? CommandLine.Done : CommandLine.Failed;
        }));
        return command;
    }

    private static string ReadScript(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new QueryException($"{path}: the script cannot be read. {error.Message}");
        }
    }

    private sealed class Printer(ResultFormat format, CancellationToken cancellation)
    {
        private int _results;

        public void Print(ScriptEvent happened)
        {
            switch (happened)
            {
                case ResultSet result:
                    Print(result);
                    break;
                case ScriptMessage { EndsResult: false } message:
                    Output.Note(message.Text);
                    break;
                case ScriptWarning warning:
                    Output.Warn(warning.Text);
                    break;
                case ScriptError error:
                    Output.Error($"{error}{(error.File is null ? "" : $" 'ingeststudio inspect' tells more about {error.File}.")}");
                    break;
            }
        }

        private void Print(ResultSet result)
        {
            using var stdout = Console.OpenStandardOutput();
            stdout.Write(_results++ > 0 ? "\n"u8 : []);
            var export = format == ResultFormat.Csv ? ExportFormat.Csv : ExportFormat.Json;
            if (format == ResultFormat.Table)
                ResultTable.Print(result);
            else
                DatasetExport.Write(result.AsDataset(), export, stdout, new ReadContext(_ => { }, cancellation), new ScanMeter());
        }
    }
}
