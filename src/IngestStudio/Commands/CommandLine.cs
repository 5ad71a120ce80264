using System.CommandLine;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    public static int Run(string[] args)
    {
        using var duckDb = args is ["sql", ..] ? Query.QuerySession.Preload() : null;
        return Invoke(Root(args.FirstOrDefault()), args);
    }

    /// <param name="first">The first argument. Without a command's name there, all commands are built.</param>
    public static RootCommand Root(string? first)
    {
        var root = new RootCommand("IngestStudio: browse a data lake, fix its files and load them into Delta Lake.");

        // The names are repeated here so that only the named command is built. Building all takes about 10 ms longer.
        var commands = new Dictionary<string, Func<Command>>
        {
            ["inspect"] = InspectCommand.Create,
            ["repair"] = RepairCommand.Create,
            ["load"] = LoadCommand.Create,
            ["run"] = RunCommand.Create,
            ["sql"] = SqlCommand.Create,
            ["table"] = TableCommand.Create,
            ["worker"] = ServeCommand.CreateWorker,
        };
        if (commands.TryGetValue(first ?? "", out var named))
        {
            root.Subcommands.Add(named());
            return root;
        }

        ServeCommand.AddTo(root);
        foreach (var create in commands.Values)
            root.Subcommands.Add(create());
        return root;
    }

    private static int Invoke(RootCommand root, string[] args)
    {
        // A path may start with @, so it is never a response file.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            foreach (var error in parsed.Errors)
                Console.Error.WriteLine(error.Message);
            Console.Error.WriteLine("Run with --help to see the usage.");
            return WrongUsage;
        }

        try
        {
            return parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
            }).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is StudioException or IOException or OperationCanceledException)
        {
            Output.Error(error is OperationCanceledException ? "Cancelled." : error.Message);
            return error is OptionException ? WrongUsage : Failed;
        }
    }
}
