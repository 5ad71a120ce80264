using System.CommandLine;
using IngestStudio.Formats.Export;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Query;

namespace IngestStudio.Commands;

internal static class SqlCommand
{
    private enum SqlDialect
    {
        TSql,
        DuckDb,
    }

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
        var command = new Command("sql", "Query files and Delta tables with SQL.") { text, file, lake, dialect, format };
        var read = new ReadFlags(command);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var script = (parsed.GetValue(text), parsed.GetValue(file)) switch
            {
                ({ } given, null) => given,
                (null, { } path) => ReadScript(path),
                _ => throw new OptionException("Give the SQL either as text or with --file."),
            };
            if (parsed.GetValue(dialect) == SqlDialect.TSql)
                throw new OptionException("T-SQL, the default dialect, is not available yet. Add --dialect duckdb to run DuckDB's SQL.");
            var resolver = parsed.GetValue(lake) is { } root ? LakeResolver.Within(new LocalStore(root)) : LakeResolver.FileSystem;
            using var session = new QuerySession(resolver, read.Bind(parsed));
            Print(session.Run(script, cancellation), parsed.GetValue(format), cancellation);
            return CommandLine.Done;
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

    private static void Print(IEnumerable<QueryResult> results, ResultFormat format, CancellationToken cancellation)
    {
        using var stdout = Console.OpenStandardOutput();
        var printed = 0;
        foreach (var result in results)
        {
            if (result.ReturnsRows)
            {
                stdout.Write(printed++ > 0 ? "\n"u8 : []);
                var export = format == ResultFormat.Csv ? ExportFormat.Csv : ExportFormat.Json;
                if (format == ResultFormat.Table)
                    ResultTable.Print(result);
                else
                    DatasetExport.Write(result.AsDataset(), export, stdout, new ReadContext(_ => { }, cancellation), new ScanMeter());
            }

            foreach (var leftOut in result.LeftOut)
            {
                foreach (var finding in leftOut.Examples)
                    Output.Warn(finding.ToString());
                if (leftOut.Rejected > 0)
                    Output.Warn($"{leftOut.Path}: {ResultTable.Rows(leftOut.Rejected)} left out as malformed.");
            }
        }
    }
}
