using System.CommandLine;
using IngestStudio.Demo;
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
        var lake = new Option<string>("--lake")
        {
            Description = "A folder whose sub-folders are containers. Default: a generated demo lake.",
            HelpName = "DIR",
        };
        var urls = new Option<string>("--urls")
        {
            Description = $"Where to listen, on loopback. Default: {StudioOptions.DefaultUrl}",
            HelpName = "URL",
        };
        var maxLoads = new Option<int?>("--max-loads")
        {
            Description = $"How many loads run at once; others queue. Default: {StudioOptions.DefaultConcurrentLoads}",
            HelpName = "N",
        };
        maxLoads.Validators.Add(given =>
        {
            if (given.Tokens is [var token] && int.TryParse(token.Value, out var count) && count < 1)
                given.AddError("--max-loads must be at least 1.");
        });
        var noBrowser = new Option<bool>("--no-browser") { Description = "Do not open the studio in a browser." };
        var account = new Option<string>("--as-account")
        {
            Description = "The storage account that the lake stands in for.",
            HelpName = "NAME",
        };
        foreach (var option in new Option[] { lake, urls, account, maxLoads, noBrowser })
            command.Options.Add(option);
        var warehouse = new WarehouseFlag(command);

        command.SetAction((parsed, cancellation) => ServeAsync(
            new StudioOptions
            {
                Lake = parsed.GetValue(lake),
                Warehouse = warehouse.Folder(parsed),
                Account = parsed.GetValue(account),
                Urls = parsed.GetValue(urls),
                MaxConcurrentLoads = parsed.GetValue(maxLoads) ?? StudioOptions.DefaultConcurrentLoads,
            },
            opensBrowser: !parsed.GetValue(noBrowser),
            cancellation));
    }

    private static async Task<int> ServeAsync(StudioOptions options, bool opensBrowser, CancellationToken cancellation)
    {
        if (options.Lake is null && !Directory.Exists(DemoLake.FolderIn(options.Home)))
            Console.Error.WriteLine("Preparing the demo lake. This happens once.");

        await using var app = StudioApp.Build(options);
        await app.ListenAsync(cancellation);
        foreach (var url in app.Urls)
            Console.WriteLine($"IngestStudio is running at {url}");
        Console.Error.WriteLine($"Lake: {app.Services.GetRequiredService<StudioLake>().Id}");
        Console.Error.WriteLine("Press Ctrl+C to stop.");
        if (opensBrowser)
            DesktopBrowser.OpenIfInteractive(app.Urls.First());

        await app.WaitForShutdownAsync(cancellation);
        return CommandLine.Done;
    }
}
