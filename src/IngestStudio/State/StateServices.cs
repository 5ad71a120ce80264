using Microsoft.EntityFrameworkCore;

namespace IngestStudio.State;

internal static class StateServices
{
    public static void AddStudioState(this IServiceCollection services, StateDatabase database)
    {
        services.AddSingleton(database);
        services.AddSingleton<IDbContextFactory<StudioDb>>(database);
        services.AddHostedService<StudioState>();
    }
}
