namespace IngestStudio.SavedLoads;

internal static class SavedLoadServices
{
    public static void AddSavedLoads(this IServiceCollection services)
    {
        services.AddSingleton<SavedLoadBook>();
        services.AddSingleton<Scheduler>();
        services.AddHostedService<Demo.DemoChain>();
        services.AddHostedService(provider => provider.GetRequiredService<Scheduler>());
    }
}
