using IngestStudio.State;

namespace IngestStudio.Runs;

internal static class RunServices
{
    public static void AddRuns(this IServiceCollection services)
    {
        services.AddSingleton<ServerLease>();
        services.AddSingleton<RunHistory>();
        services.AddSingleton<RunFeed>();
        services.AddSingleton<RunService>();
        services.AddHostedService(provider => provider.GetRequiredService<RunService>());
        services.AddSingleton<OtherServers>();
        services.AddHostedService(provider => provider.GetRequiredService<OtherServers>());
    }
}
