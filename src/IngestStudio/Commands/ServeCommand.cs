using System.CommandLine;
using IngestStudio.Hosting;

namespace IngestStudio.Commands;

internal static class ServeCommand
{
    /// <summary>Serving is also what the program does without a command.</summary>
    public static void AddTo(RootCommand root)
    {
        var serve = new Command("serve", "Start the studio.");
        root.Subcommands.Add(serve);
        Configure(serve);
        Configure(root);
    }

    private static void Configure(Command command)
    {
        var lake = new Option<string>("--lake") { Description = "A folder whose sub-folders are containers. Default: a generated demo lake.", HelpName = "DIR" };
        var urls = new Option<string>("--urls") { Description = $"Where to listen. Default: {StudioOptions.DefaultUrl}", HelpName = "URL" };
        command.Options.Add(lake);
        command.Options.Add(urls);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var app = StudioApp.Build(new StudioOptions { Lake = parsed.GetValue(lake), Urls = parsed.GetValue(urls) });
            await app.RunAsync(cancellation);
            return CommandLine.Done;
        });
    }
}
