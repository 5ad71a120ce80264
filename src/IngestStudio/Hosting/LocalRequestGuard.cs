namespace IngestStudio.Hosting;

/// <summary>
/// Keeps other web sites, open in the user's browser, away from the studio: a foreign Host is how DNS rebinding arrives,
/// and a foreign Origin is a cross-site call or WebSocket.
/// </summary>
internal static class LocalRequestGuard
{
    public static void UseLocalRequestGuard(this WebApplication app) => app.Use((context, next) =>
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        return RefusalOf(context.Request) is { } reason
            ? Results.Problem(reason, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context)
            : next(context);
    });

    private static string? RefusalOf(HttpRequest request)
    {
        if (!ListenAddresses.IsLoopback(request.Host.Host))
            return "The studio answers only to localhost and loopback addresses, and this request names another Host.";

        var origin = request.Headers.Origin;
        var isForeign = origin.Count > 0
            ? !string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase)
            : IsEmbeddedElsewhere(request.Headers);
        return isForeign ? "The studio refuses requests whose Origin is another site." : null;
    }

    // Images, scripts and frames are fetched without an Origin. Following a link from another site stays allowed.
    private static bool IsEmbeddedElsewhere(IHeaderDictionary headers) =>
        headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && headers["Sec-Fetch-Dest"] != "document";
}
