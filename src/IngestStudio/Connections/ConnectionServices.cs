namespace IngestStudio.Connections;

internal static class ConnectionServices
{
    public static void AddConnections(this IServiceCollection services, string home)
    {
        services.AddSingleton(new ConnectionTable(home));
        services.AddSingleton<ConnectionBook>();
        services.AddSingleton<TopicBrowser>();

        // Below this level, these log what is typed into a page, and so a password.
        services.AddLogging(logging => logging
            .AddFilter("Microsoft.AspNetCore.SignalR.Internal.DefaultHubDispatcher", LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.Components.Server.Circuits.CircuitHost", LogLevel.Warning));
    }
}
