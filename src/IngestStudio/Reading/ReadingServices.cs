namespace IngestStudio.Reading;

internal static class ReadingServices
{
    public static void AddSavedReading(this IServiceCollection services)
    {
        services.AddSingleton<RecipeBook>();
        services.AddSingleton<ReadRules>();
        services.AddHostedService(provider => provider.GetRequiredService<ReadRules>());
    }
}
