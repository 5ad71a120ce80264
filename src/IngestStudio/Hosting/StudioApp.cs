using IngestStudio.Lake.Local;

namespace IngestStudio.Hosting;

/// <summary>Puts the web host together.</summary>
internal static class StudioApp
{
    public static WebApplication Build(StudioOptions options)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ApplicationName = "ingeststudio", ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseUrls(options.Urls ?? StudioOptions.DefaultUrl);
        builder.Services.AddSingleton(options);
        var store = new LocalStore(options.Lake ?? Directory.CreateDirectory(Path.Join(options.Home, "demo-lake")).FullName);
        builder.Services.AddSingleton(new StudioLake(Path.GetFileName(store.Root), store, IsDemo: options.Lake is null));
        builder.AddStudioPages();

        var app = builder.Build();
        app.MapGet("/healthz", () => "ok");
        app.MapStudioPages();
        return app;
    }
}
