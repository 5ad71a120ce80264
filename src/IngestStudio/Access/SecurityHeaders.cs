namespace IngestStudio.Access;

internal static class SecurityHeaders
{
    // MudBlazor, Monaco and Plotly all write styles inline. Monaco starts its worker from a blob, and Plotly draws its PNG from one.
    private const string PagePolicy = "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        + "img-src 'self' data: blob:; font-src 'self' data:; worker-src 'self' blob:; object-src 'none'; base-uri 'self'; "
        + "frame-ancestors 'none'; form-action 'self'";

    // Whatever a download holds, and however a browser comes to show it, nothing in it runs.
    private const string DataPolicy = "default-src 'none'; frame-ancestors 'none'; sandbox allow-downloads";

    public static void UseSecurityHeaders(this WebApplication app, SignInSettings signIn)
    {
        // Signing out is a form whose answer leads on to the provider.
        var pagePolicy = $"{PagePolicy} {signIn.ProviderOrigin}".TrimEnd();
        app.Use((context, next) =>
        {
            var headers = context.Response.Headers;
            headers.ContentSecurityPolicy = context.Request.Path.StartsWithSegments("/api") ? DataPolicy : pagePolicy;
            (headers.XContentTypeOptions, headers.XFrameOptions, headers["Referrer-Policy"]) = ("nosniff", "DENY", "same-origin");
            return next(context);
        });
    }
}
