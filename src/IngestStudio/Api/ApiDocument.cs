using System.Text.Json.Nodes;
using IngestStudio.Runs;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace IngestStudio.Api;

/// <summary>Adds to the OpenAPI document what the routes' signatures do not show.</summary>
internal sealed class ApiDocument : IOpenApiDocumentTransformer
{
    private const string Bearer = "bearer";

    public Task TransformAsync(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellationToken)
    {
        document.Info.Title = "IngestStudio";
        document.Info.Description = $"Saves, starts and cancels loads. Live progress is on the SignalR hub at {LoadsHub.Route}.";
        document.AddComponent<IOpenApiSecurityScheme>(Bearer, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = Bearer,
            Description = "An access token of the studio, or one from Entra ID. A studio without sign-in needs none.",
        });
        document.Security = [new() { [new OpenApiSecuritySchemeReference(Bearer, document)] = [] }, []];

        var operations = document.Paths.Values.SelectMany(path => path.Operations!.Values).ToDictionary(found => found.OperationId!);
        operations["uploadFile"].RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/octet-stream"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" } },
            },
        };
        ((OpenApiParameter)operations["listRuns"].Parameters!.Single(parameter => parameter.Name == "state")).Schema = new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Enum = [.. Enum.GetNames<RunState>().Select(JsonNode (name) => name.ToLowerInvariant())],
        };
        return Task.CompletedTask;
    }
}
