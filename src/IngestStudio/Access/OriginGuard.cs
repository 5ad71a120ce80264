using IngestStudio.Hosting;

namespace IngestStudio.Access;

/// <summary>
/// Keeps other web sites, open in the user's browser, away from the studio: a foreign Host is how DNS rebinding arrives,
/// and a foreign Origin is a cross-site call or WebSocket.
/// </summary>
internal static class OriginGuard
{
    /// <param name="onlyLoopback">Not needed with sign-in: a browser sends no cookie to a name that was rebound.</param>
    public static void UseOriginGuard(this WebApplication app, bool onlyLoopback) => app.Use((context, next) =>
        RefusalOf(context.Request, onlyLoopback) is { } reason
            ? Results.Problem(reason, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context)
            : next(context));

    private static string? RefusalOf(HttpRequest request, bool onlyLoopback)
    {
        if (onlyLoopback && !ListenAddresses.IsLoopback(request.Host.Host))
            return "Without sign-in the studio answers only to localhost and loopback addresses, and this request names another Host.";

        // A proxy may have taken off the TLS.
        var origin = request.Headers.Origin;
        var isForeign = origin.Count > 0
            ? !new[] { request.Scheme, "https" }
                .Any(scheme => $"{scheme}://{request.Host}".Equals(origin, StringComparison.OrdinalIgnoreCase))
            : IsEmbeddedElsewhere(request.Headers);
        return isForeign ? "The studio refuses requests whose Origin is another site." : null;
    }

    // Images, scripts and frames are fetched without an Origin. Following a link from another site stays allowed.
    private static bool IsEmbeddedElsewhere(IHeaderDictionary headers) =>
        headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && headers["Sec-Fetch-Dest"] != "document";
}
