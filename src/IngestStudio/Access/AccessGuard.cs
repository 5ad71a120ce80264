using IngestStudio.Audit;
using Microsoft.AspNetCore.SignalR;

namespace IngestStudio.Access;

/// <summary>Finds out who sent a request, holds them to the route's role, and makes them the caller of what follows.</summary>
internal sealed class AccessGuard(RequestDelegate next, ISignInMethod method, Sessions sessions, AuditLog audit)
{
    private const string BearerPrefix = "Bearer ";

    /// <summary>Browsers cannot put a header on a WebSocket, so SignalR's client puts the token in the URL.</summary>
    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization.ToString() is var header && header.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase)
            ? header[BearerPrefix.Length..].Trim()
            : request.Path.StartsWithSegments("/hubs") ? request.Query["access_token"].FirstOrDefault() : null;

    public async Task InvokeAsync(HttpContext context)
    {
        var (request, endpoint, bearer) = (context.Request, context.GetEndpoint(), BearerOf(context.Request));
        var needed = endpoint is RouteEndpoint route ? route.DeclaredRole() ?? Role.Admin : Role.Viewer;
        var (shown, fault) = bearer is not null ? await method.ReadBearerAsync(context, bearer)
            : (Caller.In(context.User) is { } known && method.Honours(known) ? known : null, null);
        var caller = shown is null || sessions.HasEnded(shown) ? null : shown.At(context);
        context.User = caller?.ToPrincipal() ?? new();

        var refusal = caller is null ? (needed == Role.None ? null : await AskToSignInAsync(context, bearer is not null, fault))
            : caller.Role < needed ? Refuse(context, caller, caller.RefusalOf("This request", needed))
            : bearer is null && MayBeForged(request) ? Refuse(context, caller, "With a cookie, this request must name its Origin.")
            : null;
        if (refusal is not null)
        {
            await refusal.ExecuteAsync(context);
            return;
        }

        // A page's circuit and a hub's connection are one long request.
        var isLasting = caller?.Expires is not null && endpoint?.Metadata.GetMetadata<HubMetadata>() is not null;
        await using var watch = isLasting ? sessions.Watch(caller!, context.Abort) : null;
        using var entered = (caller ?? Caller.Nobody).Enter();
        await next(context);
    }

    // Browsers name the origin of every such request, and one from another site has been refused already.
    private static bool MayBeForged(HttpRequest request) => request.Method is not ("GET" or "HEAD") && request.Headers.Origin.Count == 0;

    public static bool WantsPage(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    private async Task<IResult> AskToSignInAsync(HttpContext context, bool hasBearer, string? fault)
    {
        var request = context.Request;
        if (!hasBearer && WantsPage(request))
            return await method.ChallengeAsync(context, SignInRoutes.Local($"{request.Path}{request.QueryString}"));
        var reason = hasBearer ? "The bearer token is not valid, or has expired." : "Sign in, or send Authorization: Bearer TOKEN.";
        if (hasBearer)
        {
            var subject = $"{request.Method} {request.Path}";
            audit.Add(Caller.Nobody.At(context), SignInRoutes.Action, subject, AuditOutcome.Refused, fault ?? reason);
        }

        context.Response.Headers.WWWAuthenticate = hasBearer ? "Bearer error=\"invalid_token\"" : "Bearer";
        return Results.Problem(reason, statusCode: StatusCodes.Status401Unauthorized);
    }

    private IResult Refuse(HttpContext context, Caller caller, string reason)
    {
        audit.Add(caller, "Request", $"{context.Request.Method} {context.Request.Path}", AuditOutcome.Refused, reason);
        return WantsPage(context.Request)
            ? SignInRoutes.Page(StatusCodes.Status403Forbidden, reason, signedIn: true)
            : Results.Problem(reason, statusCode: StatusCodes.Status403Forbidden);
    }
}
