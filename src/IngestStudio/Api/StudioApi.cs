using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Access;
using IngestStudio.Loads;
using Microsoft.AspNetCore.SignalR;

namespace IngestStudio.Api;

/// <summary>The HTTP API, its OpenAPI document and the SignalR hub.</summary>
internal static class StudioApi
{
    public const string DocumentRoute = "/api/openapi.json";

    public static void AddStudioApi(this IServiceCollection services)
    {
        services.AddProblemDetails();
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(http =>
        {
            var json = http.SerializerOptions;
            json.DefaultIgnoreCondition = LoadDefinition.Json.DefaultIgnoreCondition;
            foreach (var converter in LoadDefinition.Json.Converters)
                json.Converters.Add(converter);

            // A misspelt setting must not start a load with the default in its place.
            json.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
            json.RespectNullableAnnotations = true;
            json.NumberHandling = JsonNumberHandling.Strict;
        });
        services.AddSignalR().AddHubOptions<LoadsHub>(hub => hub.AddFilter<HubGuard>())
            .AddJsonProtocol(hub => hub.PayloadSerializerOptions = new JsonSerializerOptions(LoadDefinition.Json));
        services.AddOpenApi(openApi => openApi.AddDocumentTransformer(new ApiDocument()));
    }

    public static void MapStudioApi(this WebApplication app)
    {
        app.UseWhen(
            context => context.Request.Path.StartsWithSegments("/api"), api => api.UseStatusCodePages().Use(ApiProblems.CatchAsync));
        app.MapOpenApi(DocumentRoute).Needs(Role.Viewer);
        app.MapGroup("/api").MapAccess();
        app.MapGroup("/api/loads").MapLoads();
        app.MapGroup(SavedLoadEndpoints.Route).MapSavedLoads();
        app.MapGroup(StreamEndpoints.Route).MapStreams();
        app.MapHub<LoadsHub>(LoadsHub.Route).Needs(Role.Viewer);
    }
}
