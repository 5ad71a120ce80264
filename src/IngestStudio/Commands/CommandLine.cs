using System.CommandLine;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("inspect", InspectCommand.Create), ("repair", RepairCommand.Create), ("load", LoadCommand.Create),
        ("run", RunCommand.Create), ("sql", SqlCommand.Create), ("table", TableCommand.Create),
    ];

    public static async Task<int> RunAsync(string[] args)
    {
        if (args is ["sql", ..])
            Query.QuerySession.Preload();
        var root = new RootCommand("IngestStudio: browse a data lake, fix its files and load them into Delta Lake.");
        ServeCommand.AddTo(root);

        // Building a command costs start-up time, so the others are left out when one is named.
        var named = Array.FindAll(Commands, command => command.Name == args.FirstOrDefault());
        foreach (var (_, create) in named.Length > 0 ? named : Commands)
            root.Subcommands.Add(create());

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
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
            });
        }
        catch (Exception error) when (error is StudioException or IOException or OperationCanceledException)
        {
            Output.Error(error is OperationCanceledException ? "Cancelled." : error.Message);
            return error is OptionException ? WrongUsage : Failed;
        }
    }
}
