using System.CommandLine;
using System.Data.Common;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using IngestStudio.State;

namespace IngestStudio.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var which = new Argument<string>("FILE|NAME") { Description = "An exported load, or the name of one that is saved in the studio." };
        var lake = new Option<string>("--lake")
        {
            Description = "The folder that addresses start from. Default: for a name its lake, for a file the working folder.",
            HelpName = "DIR",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Read and check every row, and write nothing." };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var command = new Command("run", "Run a saved load.") { which, lake, dryRun, json };
        var warehouse = new WarehouseFlag(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (given, options) = (parsed.GetRequiredValue(which), new StudioOptions { Warehouse = warehouse.Folder(parsed) });
            var folder = parsed.GetValue(lake) is { } path ? OpenLake(path).Root : null;
            var stored = File.Exists(given) ? null : Find(given, folder, options.Home);
            var load = stored?.Load ?? ReadFile(given);
            folder ??= stored?.Record.Lake;
            var store = OpenLake(folder ?? ".");
            var resolver = folder is null ? warehouse.Resolver(parsed) : new StudioLake("", store, IsDemo: false).Serving(options).Resolver;
            var definition = load.Load with { Read = load.Load.Read with { Rules = ReadFlags.SavedRules() } };
            var job = new LoadJob(definition, resolver) { User = Environment.UserName };
            if (parsed.GetValue(dryRun))
            {
                await LoadCommand.RunAsync(job, definition, isDryRun: true, parsed.GetValue(json), cancellation);
                return CommandLine.Done;
            }

            using var turn = StoredLoad.TryLock(options.Home, store.Root, load.Name)
                ?? throw new HostException($"{load.Name} is running already.");
            for (var retries = 0; ; retries++)
            {
                try
                {
                    await LoadCommand.RunAsync(job, definition, isDryRun: false, parsed.GetValue(json), cancellation);
                    return CommandLine.Done;
                }
                catch (Exception error) when (load.Retries.PauseAfter(error, retries) is { } pause && !HasCommitted())
                {
                    Output.Warn($"{error.Message} Trying again in {pause.TotalSeconds} s.");
                    await Task.Delay(pause, cancellation);
                    job = new LoadJob(definition, resolver) { User = job.User, RunId = job.RunId };
                }
                catch (Exception error) when (error is StudioException or IOException && load.Webhook is not null)
                {
                    Output.Note(await FailureWebhook.CallAsync(() => stored?.RevealWebhook(options.Home) ?? load.Webhook, load, job.RunId,
                        error.Message));
                    throw;
                }
            }

            bool HasCommitted() => LoadJob.FindOutcome(definition, resolver, job.RunId) is not null;
        });
        return command;
    }

    private static LocalStore OpenLake(string folder) =>
        Directory.Exists(folder) ? new LocalStore(folder) : throw new HostException($"{folder}: the lake's folder does not exist.");

    private static SavedLoad ReadFile(string file)
    {
        try
        {
            LoadDocument.CheckSize(new FileInfo(file).Length, file);
            return LoadDocument.Parse(File.ReadAllText(file), file);
        }
        catch (Exception error) when (error is OptionException or UnauthorizedAccessException)
        {
            // The file is at fault, not the way the command was called.
            throw new HostException(error.Message, error);
        }
    }

    private static StoredLoad Find(string name, string? lake, string home)
    {
        var all = ReadAll(home).FindAll(record => lake is null || record.Lake == lake);
        var known = all.Count > 0 ? $" There are: {string.Join(", ", all.Select(record => record.Name).Distinct().Order())}." : "";
        return all.FindAll(record => record.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) switch
        {
            [var only] => new StoredLoad(only),
            [] => throw new HostException($"{name}: there is no such file, and no saved load of that name in {home}.{known}"),
            var several => throw new OptionException(
                $"{name} is saved for several lakes. Choose with --lake: {string.Join(", ", several.Select(record => record.Lake))}."),
        };
    }

    private static List<SavedLoadRecord> ReadAll(string home)
    {
        var database = StateDatabase.Of(home);
        if (!database.MayExist)
            return [];
        try
        {
            using var db = database.CreateDbContext();
            return [.. db.SavedLoads];
        }
        catch (DbException error)
        {
            throw new HostException($"{database.Name}: the saved loads cannot be read. {error.Message}", error);
        }
    }
}
