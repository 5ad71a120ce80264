using IngestStudio.Components.Develop;

namespace IngestStudio.Develop;

internal static class DevelopServices
{
    public static void AddDevelop(this IServiceCollection services)
    {
        services.AddSingleton<DocumentLibrary>();
        services.AddSingleton<PrivateDrafts>();
        services.AddScoped<DocumentDesk>();
        services.AddSingleton<QueryHistory>();
        services.AddSingleton<Completions>();
        services.AddSingleton<ScriptTemplates>();
        services.AddSingleton<ResultFolder>();
        services.AddHostedService(provider => provider.GetRequiredService<ResultFolder>());
        services.AddScoped<DevelopActions>();
    }
}
