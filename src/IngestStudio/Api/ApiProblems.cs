using System.Text.Json;
using System.Text.RegularExpressions;
using IngestStudio.Lake;
using IngestStudio.Runs;

namespace IngestStudio.Api;

/// <summary>Answers bad input and refusals with problem details (RFC 9457).</summary>
internal static partial class ApiProblems
{
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (error is StudioException or BadHttpRequestException && !context.Response.HasStarted)
        {
            await Results.Problem(DetailOf(error), statusCode: StatusOf(error)).ExecuteAsync(context);
        }
    }

    public static string Explain(JsonException error) => OwnNamespace().Replace(error.Message.Split(" Path: ")[0], "");

    private static int StatusOf(Exception error) => error switch
    {
        BadHttpRequestException bad => bad.StatusCode,
        RunException { Fault: RunFault.NotFound } or LakeException { Fault: LakeFault.NotFound } => StatusCodes.Status404NotFound,
        RunException { Fault: RunFault.Conflict } => StatusCodes.Status409Conflict,
        RunException { Fault: RunFault.Unavailable } => StatusCodes.Status503ServiceUnavailable,
        LakeException { Fault: LakeFault.AlreadyExists or LakeFault.Changed } => StatusCodes.Status409Conflict,
        LakeException { Fault: LakeFault.Denied } => StatusCodes.Status403Forbidden,
        LakeException { Fault: LakeFault.Storage } => StatusCodes.Status500InternalServerError,
        _ => StatusCodes.Status400BadRequest,
    };

    private static string DetailOf(Exception error) => error switch
    {
        BadHttpRequestException { InnerException: JsonException json } =>
            $"The request body is not valid at {json.Path ?? "$"}: {Explain(json)} "
            + $"The schemas are in {StudioApi.DocumentRoute}.",
        BadHttpRequestException when error.Message.Contains("no body", StringComparison.Ordinal) => "The request needs a JSON body.",
        _ => error.Message,
    };

    // Without their namespaces, our type names are the names of the schemas in the OpenAPI document.
    [GeneratedRegex(@"IngestStudio\.(\w+\.)+(?=\w)")]
    private static partial Regex OwnNamespace();
}
