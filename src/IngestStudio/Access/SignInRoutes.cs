using System.Security.Claims;
using IngestStudio.Audit;
using IngestStudio.Components.Access;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;

namespace IngestStudio.Access;

/// <summary>Signing in and out in a browser.</summary>
internal static class SignInRoutes
{
    public const string SignIn = "/sign-in";
    public const string SignOut = "/sign-out";
    public const string SignedOut = "/signed-out";
    public const string Action = "Sign in";
    public const int LongestName = 60;

    public static void MapSignIn(this WebApplication app, SignInMode mode)
    {
        var open = app.MapGroup("").Needs(Role.None).ExcludeFromDescription();
        open.MapGet(SignIn, (string? returnUrl) => Page(StatusCodes.Status200OK, null, returnUrl));
        open.MapGet(SignedOut, () => Page(StatusCodes.Status200OK, "You have signed out."));
        open.MapPost(SignOut, SignOutAsync);
        if (mode == SignInMode.Token)
            open.MapPost(SignIn, SignInAsync);
    }

    public static Caller At(this Caller caller, HttpContext context) =>
        caller with { Address = context.Connection.RemoteIpAddress?.ToString() };

    /// <summary>The URL if it leads into this studio, and else the home page.</summary>
    public static string Local(string? url) => RedirectHttpResult.IsLocalUrl(url) && url is ['/', ..] && url.All(char.IsAscii) ? url : "/";

    public static IResult Page(int status, string? message, string? returnUrl = null, bool signedIn = false) =>
        new RazorComponentResult<SignInPage>(
            new { Message = message, IsProblem = status != StatusCodes.Status200OK, ReturnUrl = Local(returnUrl), IsSignedIn = signedIn })
        {
            StatusCode = status,
        };

    /// <summary>Records a sign-in, and gives what its cookie is to hold.</summary>
    public static ClaimsPrincipal Admit(HttpContext context, Caller caller)
    {
        context.RequestServices.GetRequiredService<AuditLog>().Add(caller.At(context), Action, "", AuditOutcome.Succeeded);
        return context.RequestServices.GetRequiredService<Sessions>().Begin(caller).ToPrincipal();
    }

    private static async Task<IResult> SignInAsync(HttpContext context, IAntiforgery antiforgery, AccessTokens tokens, AuditLog audit)
    {
        if (!context.Request.HasFormContentType || !await antiforgery.IsRequestValidAsync(context))
            return Page(StatusCodes.Status400BadRequest, "The form had expired, or cookies are blocked. Try again.");
        var form = await context.Request.ReadFormAsync();
        var name = string.Concat(form["name"].ToString().Trim().Where(letter => !char.IsControl(letter)).Take(LongestName));
        if (tokens.HolderOf(form["token"].ToString(), name) is not { } holder)
        {
            const string Reason = "This is not one of this studio's access tokens.";
            audit.Add(Caller.Nobody.At(context), Action, name, AuditOutcome.Refused, Reason);
            return Page(StatusCodes.Status401Unauthorized, Reason, form["returnUrl"]);
        }

        await context.SignInAsync(AccessServices.CookieScheme, Admit(context, holder));
        return Results.LocalRedirect(Local(form["returnUrl"]));
    }

    private static async Task<IResult> SignOutAsync(HttpContext context, ISignInMethod method, Sessions sessions, AuditLog audit)
    {
        if (Caller.Current is not { Session: { } session } caller)
            return Results.LocalRedirect(SignedOut);
        sessions.End(session);
        audit.Add(caller, "Sign out", "", AuditOutcome.Succeeded);
        await context.SignOutAsync(AccessServices.CookieScheme);
        return await method.LeaveAsync(context);
    }
}
