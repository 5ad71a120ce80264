using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Net.Http.Headers;

namespace IngestStudio.Files;

/// <summary>Streams files in and out. The path is a query value, where every name survives escaping.</summary>
internal static class FileRoutes
{
    private const string Route = "/api/files/content";
    private const string Bytes = "application/octet-stream";

    public static string UrlOf(LakePath path, bool overwrite = false) =>
        $"{Route}?path={Uri.EscapeDataString(path.ToString())}{(overwrite ? "&overwrite=true" : "")}";

    public static void MapFileRoutes(this IEndpointRouteBuilder app)
    {
        var content = app.MapGroup(Route).WithTags("Files").ProducesProblem(StatusCodes.Status400BadRequest);
        content.MapGet("", Download).Needs(Role.Viewer).WithName("downloadFile").WithSummary("Download a file, or a range of it.")
            .Produces<Stream>(contentType: Bytes).ProducesProblem(StatusCodes.Status404NotFound);
        content.MapPut("", UploadAsync).Needs(Role.Engineer).WithName("uploadFile")
            .WithSummary("Store the request's body as a file, whole or not at all.")
            .WithMetadata(new DisableRequestSizeLimitAttribute()).ProducesProblem(StatusCodes.Status409Conflict);
    }

    // Always an attachment of no known type: an HTML file in the lake must never run as one of our pages.
    private static FileStreamHttpResult Download(string path, StudioLake lake, HttpResponse response)
    {
        var file = lake.Resolver.Resolve(path).GetFile();
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-cache";
        var version = new EntityTagHeaderValue($"\"{file.Entry.Version.Trim('"')}\"");
        return TypedResults.Stream(file.OpenRead(), Bytes, file.Entry.Path.Name, file.Entry.Modified, version, enableRangeProcessing: true);
    }

    private static async Task<Created> UploadAsync(string path, HttpRequest request, LakeFiles files, bool overwrite = false)
    {
        var target = LakePath.Parse(path);
        await files.UploadAsync(target, request.Body, overwrite, request.HttpContext.RequestAborted);
        return TypedResults.Created(UrlOf(target));
    }
}
