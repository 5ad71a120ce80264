using IngestStudio.Access;
using IngestStudio.Components;
using IngestStudio.Components.Alerting;
using IngestStudio.Components.Common;
using IngestStudio.Components.Data;
using IngestStudio.Components.Doctor;
using IngestStudio.Components.Loads;
using IngestStudio.Components.Monitor;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.Http.HttpResults;
using MudBlazor;
using MudBlazor.Services;

namespace IngestStudio.Hosting;

/// <summary>The Blazor pages and the services that only they use.</summary>
internal static class StudioPages
{
    /// <summary>The most characters that a field can send. A longer message would cut the page's connection.</summary>
    public const int LongestField = 2_000_000;

    public static void AddStudioPages(this WebApplicationBuilder builder)
    {
        // A build that was not published finds its assets through a manifest, which by default only Development reads.
        builder.WebHost.UseStaticWebAssets();
        builder.Configuration["ReloadStaticAssetsAtRuntime"] ??= "false";
        builder.Services.AddRazorComponents().AddInteractiveServerComponents()
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 8L * LongestField);
        builder.Services.AddMudServices(mud =>
        {
            mud.SnackbarConfiguration.PositionClass = Defaults.Classes.Position.BottomRight;
            mud.SnackbarConfiguration.SnackbarVariant = Variant.Outlined;
            mud.SnackbarConfiguration.ShowTransitionDuration = 100;
            mud.SnackbarConfiguration.HideTransitionDuration = 200;
            mud.SnackbarConfiguration.MaximumOpacity = 100;
        });
        builder.Services.AddScoped<Workspace>();
        builder.Services.AddScoped<Viewer>();
        builder.Services.AddScoped<Visitor>().AddScoped<CircuitHandler>(services => services.GetRequiredService<Visitor>());
        builder.Services.AddScoped<Clipboard>();
        builder.Services.AddScoped<BrowserNotes>();
        builder.Services.AddScoped<EntryActions>();
        builder.Services.AddScoped<LoadDrafts>();
        builder.Services.AddScoped<RerunCaution>();
        builder.Services.AddScoped<Alerts>();
        builder.Services.AddSingleton<AlertBoard>().AddHostedService(services => services.GetRequiredService<AlertBoard>());
        builder.Services.AddSingleton<LakeFiles>();
        builder.Services.AddSingleton<TableChanges>();
        builder.Services.AddSingleton<Exports>();
        builder.Services.AddSingleton<RecipeLinks>();
        builder.Services.AddSingleton<LoadStarter>();
    }

    public static void MapStudioPages(this WebApplication app)
    {
        app.Use(async (context, next) =>
        {
            await next(context);
            if (context.GetEndpoint() is null && !context.Response.HasStarted && AccessGuard.WantsPage(context.Request))
                await new RazorComponentResult<MissingPage> { StatusCode = StatusCodes.Status404NotFound }.ExecuteAsync(context);
        });
        app.UseAntiforgery();
        app.MapFileRoutes();
        Exports.Map(app);
        app.MapStaticAssets().Needs(Role.None);

        // Framing is already forbidden by the studio's own policy.
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(server => server.ContentSecurityFrameAncestorsPolicy = null)
            .Needs(Role.Viewer);
    }
}
