using System.CommandLine;
using IngestStudio.Access;
using IngestStudio.Connections;
using IngestStudio.Demo;
using IngestStudio.Hosting;
using IngestStudio.Operations;

namespace IngestStudio.Commands;

internal static class ServeCommand
{
    /// <summary>Serving is also what the program does without a command.</summary>
    public static void AddTo(RootCommand root)
    {
        var serve = new Command("serve", "Start the studio.");
        root.Subcommands.Add(serve);
        Configure(serve, isWorker: false);
        Configure(root, isWorker: false);
    }

    public static Command CreateWorker()
    {
        var worker = new Command("worker", $"Join the cluster that {State.StateDatabase.Variable} names, and share its loads.");
        Configure(worker, isWorker: true);
        return worker;
    }

    private static void Configure(Command command, bool isWorker)
    {
        var lake = new Option<string>("--lake")
        {
            Description = "A folder whose sub-folders are containers. Default: a storage connection, or else a generated demo lake.",
            HelpName = "DIR",
        };
        var urls = new Option<string>("--urls")
        {
            Description = isWorker
                ? "Where to answer health checks. Default: any free port on loopback."
                : $"Where to listen. Any address but loopback turns sign-in on. Default: {StudioOptions.DefaultUrl}",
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
        var signIn = new Option<string>("--sign-in")
        {
            Description = "How users sign in. Default: entra if it is set up, else none on loopback and token elsewhere.",
            HelpName = "none|token|entra",
        };
        var account = new Option<string>("--as-account")
        {
            Description = "The storage account that the lake stands in for.",
            HelpName = "NAME",
        };
        var clusterAddress = new Option<string>("--cluster-address")
        {
            Description = "In a cluster: the address or host name at which other nodes reach this one. Default: loopback.",
            HelpName = "HOST",
        };
        var clusterPort = new Option<int?>("--cluster-port")
        {
            Description = $"In a cluster: this node's port. Default: {Clustering.ClusterServices.UsualPort} with an address, else any.",
            HelpName = "PORT",
        };
        foreach (var option in new Option[] { lake, urls, account, maxLoads, clusterAddress, clusterPort })
            command.Options.Add(option);
        if (!isWorker)
        {
            command.Options.Add(signIn);
            command.Options.Add(noBrowser);
        }

        var warehouse = new WarehouseFlag(command);

        command.SetAction((parsed, cancellation) => ServeAsync(
            new StudioOptions
            {
                Lake = parsed.GetValue(lake),
                Warehouse = warehouse.Folder(parsed),
                Account = parsed.GetValue(account),
                Urls = parsed.GetValue(urls) ?? (isWorker ? "http://127.0.0.1:0" : null),
                SignIn = isWorker ? null : parsed.GetValue(signIn),
                IsWorker = isWorker,
                ClusterAddress = parsed.GetValue(clusterAddress),
                ClusterPort = parsed.GetValue(clusterPort),
                MaxConcurrentLoads = parsed.GetValue(maxLoads) ?? StudioOptions.DefaultConcurrentLoads,
            },
            opensBrowser: !isWorker && !parsed.GetValue(noBrowser),
            cancellation));
    }

    private static async Task<int> ServeAsync(StudioOptions options, bool opensBrowser, CancellationToken cancellation)
    {
        if (options.Lake is null && !Directory.Exists(DemoLake.FolderIn(options.Home)) && !StorageConnections.AreAnyIn(options.Home))
            LogFormat.Hint("Preparing the demo lake. This happens once.");

        await using var app = StudioApp.Build(options);
        await app.ListenAsync(cancellation);
        foreach (var url in app.Urls)
            Console.WriteLine(options.IsWorker ? $"The worker has joined; see {url}/readyz" : $"IngestStudio is running at {url}");
        if (app.Services.GetService<AccessTokens>() is { } tokens)
        {
            Console.WriteLine(tokens.Generated is { } token
                ? $"Sign in with this access token: {token}"
                : $"Sign in with the access token in {AccessTokens.AdminVariable}.");
        }

        LogFormat.Hint($"Lake: {app.Services.GetRequiredService<StudioLake>().Id}");
        LogFormat.Hint("Press Ctrl+C to stop.");
        if (opensBrowser)
            DesktopBrowser.OpenIfInteractive(app.Urls.First());

        await app.WaitForShutdownAsync(cancellation);
        return CommandLine.Done;
    }
}
