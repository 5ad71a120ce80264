using System.Collections.Concurrent;
using IngestStudio.Access;
using IngestStudio.Formats.Export;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;

namespace IngestStudio.Files;

/// <summary>Datasets that a page has offered for download, each under a URL that cannot be guessed.</summary>
internal sealed partial class Exports(ILogger<Exports> log)
{
    private const string Route = "/api/exports";

    /// <summary>The page may close before the browser has asked for the file.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<Guid, (Dataset Dataset, string Name)> _offers = [];

    public static string UrlOf(Guid offer, ExportFormat format) => $"{Route}/{offer}?format={format}";

    public static void Map(IEndpointRouteBuilder app) => app
        .MapGet(Route + "/{offer:guid}", (Guid offer, ExportFormat format, Exports exports, HttpContext context) =>
            exports.SendAsync(offer, format, context))
        .Needs(Role.Viewer).ExcludeFromDescription();

    /// <param name="settled">No row may outgrow its types, because a download cannot start again.</param>
    /// <param name="name">The file's name, without an extension.</param>
    public Guid Offer(Dataset settled, string name)
    {
        var offer = Guid.NewGuid();
        _offers[offer] = (settled, name);
        return offer;
    }

    public async Task WithdrawAsync(Guid offer)
    {
        await Task.Delay(Grace);
        _offers.TryRemove(offer, out _);
    }

    private static string ExtensionOf(ExportFormat format) => format switch
    {
        ExportFormat.Json => "json",
        ExportFormat.JsonLines => "jsonl",
        ExportFormat.Parquet => "parquet",
        _ => "csv",
    };

    private async Task SendAsync(Guid offer, ExportFormat format, HttpContext context)
    {
        if (!_offers.TryGetValue(offer, out var found) || !Enum.IsDefined(format))
            throw new LakeException(LakeFault.NotFound, "This export is no longer on offer. Choose Export again.");
        var (response, attachment) = (context.Response, new ContentDispositionHeaderValue("attachment"));
        attachment.SetHttpFileName($"{found.Name}.{ExtensionOf(format)}");
        (response.ContentType, response.Headers.ContentDisposition) = ("application/octet-stream", attachment.ToString());
        (response.Headers.XContentTypeOptions, response.Headers.CacheControl) = ("nosniff", "no-store");

        // The writers block, so they get a thread of their own.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        var reading = new ReadContext(_ => { }, context.RequestAborted);
        try
        {
            await Task.Factory.StartNew(
                () => DatasetExport.Write(found.Dataset, format, response.Body, reading, new ScanMeter()),
                reading.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (Exception error) when (error is OperationCanceledException || (error is StudioException && response.HasStarted))
        {
            // Only a broken connection tells the browser that what it has is not the whole file.
            LogBrokenOff(found.Dataset.Name, error.Message);
            context.Abort();
        }
    }

    [LoggerMessage(LogLevel.Warning, "The export of {Dataset} was broken off: {Reason}")]
    private partial void LogBrokenOff(string dataset, string reason);
}
