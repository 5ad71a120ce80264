using MudBlazor.Services;

namespace IngestStudio.Hosting;

/// <summary>The Blazor pages and the services that only they use.</summary>
internal static class StudioPages
{
    public static void AddStudioPages(this WebApplicationBuilder builder)
    {
        builder.Services.AddRazorComponents().AddInteractiveServerComponents();
        builder.Services.AddMudServices();
    }

    public static void MapStudioPages(this WebApplication app) => app.UseAntiforgery();
}
