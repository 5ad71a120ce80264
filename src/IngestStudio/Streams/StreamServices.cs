namespace IngestStudio.Streams;

internal static class StreamServices
{
    public static void AddStreams(this IServiceCollection services)
    {
        services.AddSingleton<StreamFeed>();
        services.AddSingleton<StreamKeeper>();
        services.AddSingleton<StreamService>();
        services.AddHostedService(provider => provider.GetRequiredService<StreamKeeper>());
    }
}
