using System.Net.Sockets;
using IngestStudio.Access;
using IngestStudio.Api;
using IngestStudio.Clustering;
using IngestStudio.Connections;
using IngestStudio.Demo;
using IngestStudio.Develop;
using IngestStudio.Lake.Local;
using IngestStudio.Operations;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Streams;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.DataProtection;

namespace IngestStudio.Hosting;

/// <summary>Puts the web host together.</summary>
internal static class StudioApp
{
    // Any real setting wins over these, so Logging__LogLevel__Default=Information still works.
    private static readonly Dictionary<string, string?> QuietLogs = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Error",
        ["Logging:LogLevel:Microsoft.AspNetCore.Hosting"] = "Error",

        // A cookie from another home is simply replaced, but logged with a stack trace.
        ["Logging:LogLevel:Microsoft.AspNetCore.Antiforgery"] = "Critical",

        // These log, with a stack trace, failures that the studio goes on to report in its own words.
        ["Logging:LogLevel:Microsoft.EntityFrameworkCore"] = "Critical",
        ["Logging:LogLevel:Microsoft.IdentityModel"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        ["Logging:LogLevel:Orleans"] = "Critical",
    };

    /// <summary>Checks the options and prepares lake and home. Nothing listens yet.</summary>
    /// <param name="replaceServices">Runs after the studio's own registrations.</param>
    public static WebApplication Build(StudioOptions options, Action<IServiceCollection>? replaceServices = null)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            ApplicationName = "ingeststudio",
            ContentRootPath = AppContext.BaseDirectory,

            // Settings are read once, so that an edited file cannot add an address that was never checked.
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
        });
        builder.Configuration.AddInMemoryCollection(options.Settings);

        // A worker answers only health checks.
        var signIn = options.IsWorker ? SignInMode.None : SignInSettings.Chosen(options.SignIn, builder.Configuration);
        var (urls, isOpen) = ListenAddresses.Resolve(options.Urls, builder.Configuration, options.IsWorker || signIn != SignInMode.None);
        builder.WebHost.UseUrls(urls);
        builder.Configuration.AddInMemoryCollection([.. QuietLogs.Where(setting => builder.Configuration[setting.Key] is null)]);
        builder.Logging.ClearProviders().AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        var state = StateDatabase.Of(options.Home);
        if (state.Postgres is null && (options.IsWorker || options.ClusterAddress is not null || options.ClusterPort is not null))
        {
            throw new HostException(
                $"A cluster keeps its state in PostgreSQL. Set {StateDatabase.Variable} to the same connection string on every node.");
        }

        // A variable that holds no account stops the start, rather than the first page that needs it.
        StorageConnections.FromEnvironment();
        var ownLake = options.Lake is null ? null : OpenLake(options.Lake, isDemo: false);
        var mode = signIn ?? (isOpen ? SignInMode.Token : SignInMode.None);
        if (mode != SignInMode.None && ownLake?.Store.FromAbsolute(Path.GetFullPath(options.Home)) is not null)
        {
            throw new HostException(
                $"{options.Home} lies within the lake, where every user could read the studio's keys. Set INGESTSTUDIO_HOME elsewhere.");
        }

        CreateHome(options.Home);
        builder.Services.AddSingleton(options);
        var demo = new DemoBroker(options.Home, options.Clock);
        var lake = (ownLake ?? DefaultLake(options)).Serving(options, demo);
        builder.Services.AddSingleton(lake);
        builder.Services.AddSingleton(demo);
        builder.Services.AddSingleton(Loads.Catalog.Warehouse.In(options.WarehouseFolder));
        builder.Services.AddDataProtection().SetApplicationName("ingeststudio")
            .PersistKeysToFileSystem(new DirectoryInfo(Path.Join(options.Home, "keys")));
        builder.Services.AddStudioState(state);
        builder.AddAccess(mode, options.Home);
        if (state.Postgres is { } postgres)
            builder.AddClusterNode(options, postgres, lake);
        builder.Services.AddConnections(options.Home);
        builder.Services.AddSavedReading();
        builder.Services.AddRuns();
        builder.Services.AddSavedLoads();
        builder.Services.AddStreams();
        builder.AddOperations(options);
        if (!options.IsWorker)
        {
            builder.Services.AddDevelop();
            builder.Services.AddStudioApi();
            builder.AddStudioPages();
        }

        replaceServices?.Invoke(builder.Services);

        var app = builder.Build();
        app.UseAccess();
        app.MapGet("/healthz", () => "ok").Needs(Role.None).ExcludeFromDescription();
        app.UseOperations();
        if (options.IsWorker)
            return app;

        // Browsers ask for this beside any reply that is not a page.
        app.MapGet("/favicon.ico", () => Results.LocalRedirect("/logo.svg")).Needs(Role.None).ExcludeFromDescription();
        app.MapStudioApi();
        app.MapStudioPages();
        return app;
    }

    /// <summary>Starts the server, and says in plain words why if it cannot listen.</summary>
    public static async Task ListenAsync(this WebApplication app, CancellationToken cancellation)
    {
        var urls = app.Configuration[WebHostDefaults.ServerUrlsKey];
        try
        {
            await StartOrUndoAsync(app, cancellation);
        }
        catch (IOException error) when (error.InnerException is AddressInUseException)
        {
            throw new HostException(
                $"{urls} is already in use. If the studio is running there, open it; if not, choose another port with --urls.", error);
        }
        catch (Exception error) when (error is SocketException or IOException or InvalidOperationException)
        {
            throw new HostException($"Cannot listen on {urls}: {error.Message}", error);
        }
    }

    /// <summary>Beside an account no demo is made. One that exists stays, since saved loads, scripts and runs belong to it.</summary>
    private static StudioLake DefaultLake(StudioOptions options)
    {
        var hasAccount = StorageConnections.AreAnyIn(options.Home);
        var lake = hasAccount && !Directory.Exists(DemoLake.FolderIn(options.Home))
            ? OpenLake(Directory.CreateDirectory(Path.Join(options.Home, "lake")).FullName, isDemo: false)
            : OpenLake(DemoLake.Ensure(options.Home, options.DemoLargeFileRows), isDemo: true);
        return lake with { OpensAccount = hasAccount };
    }

    /// <summary>What had started is stopped in order, so that a cluster node leaves and nothing logs over the real cause.</summary>
    private static async Task StartOrUndoAsync(WebApplication app, CancellationToken cancellation)
    {
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (IOException)
        {
            await app.StopAsync(CancellationToken.None);
            throw;
        }
    }

    private static StudioLake OpenLake(string folder, bool isDemo)
    {
        if (!Directory.Exists(folder))
            throw new HostException($"--lake {folder}: {(File.Exists(folder) ? "this is a file, not a folder" : "no such folder")}.");
        var store = new LocalStore(folder);
        return new StudioLake(Path.GetFileName(store.Root), store, isDemo) { Id = store.Root };
    }

    private static void CreateHome(string home)
    {
        try
        {
            Directory.CreateDirectory(Path.Join(home, "locks"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HostException(
                $"{home}: the studio cannot keep its state here. {error.Message} Set INGESTSTUDIO_HOME to another folder.", error);
        }
    }
}
