using System.Globalization;
using System.Security.Claims;
using IngestStudio.Audit;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Identity.Web;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace IngestStudio.Access;

/// <summary>Entra ID: the authorization code flow for browsers, and its access tokens for programs. Roles are app roles.</summary>
internal sealed partial class EntraSignIn(EntraSettings entra, ILogger<EntraSignIn> logger) : ISignInMethod
{
    private const string Browsers = OpenIdConnectDefaults.AuthenticationScheme;
    private const string Programs = JwtBearerDefaults.AuthenticationScheme;

    // A person has one of the first three; an application has only its id.
    private static readonly string[] NameClaims = ["preferred_username", "upn", "name", "azp", "appid"];

    public static void AddTo(AuthenticationBuilder authentication, EntraSettings entra)
    {
        var (services, needsHttps) = (authentication.Services, entra.Instance.Scheme == Uri.UriSchemeHttps);
        services.AddSingleton(entra).AddSingleton<ISignInMethod, EntraSignIn>();
        authentication.AddMicrosoftIdentityWebApp(Register, cookieScheme: null);
        authentication.AddMicrosoftIdentityWebApi(_ => { }, Register);
        services.Configure<OpenIdConnectOptions>(Browsers, flow =>
        {
            (flow.SignInScheme, flow.RequireHttpsMetadata) = (AccessServices.CookieScheme, needsHttps);
            flow.TokenValidationParameters.ValidIssuer = entra.Issuer;

            // The answer comes by GET, so no cookie need be sent across sites, and no request from another origin let in.
            (flow.ResponseType, flow.ResponseMode, flow.UsePkce) = (OpenIdConnectResponseType.Code, OpenIdConnectResponseMode.Query, true);
            flow.RemoteSignOutPath = PathString.Empty;
            foreach (var cookie in new[] { flow.NonceCookie, flow.CorrelationCookie })
                (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
            flow.Events.OnTicketReceived = AdmitAsync;
            flow.Events.OnRemoteFailure = ExplainAsync;
        });
        services.Configure<JwtBearerOptions>(Programs, bearer =>
        {
            (bearer.RequireHttpsMetadata, bearer.MapInboundClaims) = (needsHttps, false);
            bearer.TokenValidationParameters.ValidIssuer = entra.Issuer;
            var received = bearer.Events.OnMessageReceived;
            bearer.Events.OnMessageReceived = message =>
            {
                message.Token = AccessGuard.BearerOf(message.Request);
                return received(message);
            };
        });

        void Register(MicrosoftIdentityOptions app) => (app.Instance, app.TenantId, app.ClientId, app.ClientSecret) =
            (entra.Instance.AbsoluteUri, $"{entra.Tenant}", entra.ClientId, entra.ClientSecret);
    }

    public async Task<(Caller? Caller, string? Fault)> ReadBearerAsync(HttpContext context, string token)
    {
        try
        {
            var result = await context.AuthenticateAsync(Programs);
            return result.Principal is { } user && long.TryParse(user.FindFirstValue("exp"), CultureInfo.InvariantCulture, out var seconds)
                ? (CallerOf(user) with { Expires = DateTimeOffset.FromUnixTimeSeconds(seconds) }, null)
                : (null, result.Failure?.Message);
        }
        catch (UnauthorizedAccessException error)
        {
            // Microsoft.Identity.Web's answer to a token with neither a scope nor a role.
            return (null, error.Message);
        }
    }

    public bool Honours(Caller caller) => caller.TokenHash is null;

    public Task<IResult> ChallengeAsync(HttpContext context, string returnUrl) =>
        RedirectAsync(() => context.ChallengeAsync(Browsers, new() { RedirectUri = returnUrl }));

    public Task<IResult> LeaveAsync(HttpContext context) =>
        RedirectAsync(() => context.SignOutAsync(Browsers, new() { RedirectUri = SignInRoutes.SignedOut }));

    private static Caller CallerOf(ClaimsPrincipal user) => new(
        NameClaims.Select(user.FindFirstValue).FirstOrDefault(name => !string.IsNullOrEmpty(name)) ?? "unnamed",
        Enum.GetValues<Role>().LastOrDefault(role =>
            user.HasClaim(claim => IsRole(claim) && claim.Value.Equals($"{role}", StringComparison.OrdinalIgnoreCase))));

    // An ID token's claim arrives under .NET's name for it.
    private static bool IsRole(Claim claim) => claim.Type is "roles" or ClaimTypes.Role;

    private static Task AdmitAsync(TicketReceivedContext ticket)
    {
        ticket.Principal = SignInRoutes.Admit(ticket.HttpContext, CallerOf(ticket.Principal!));
        return Task.CompletedTask;
    }

    private static Task ExplainAsync(RemoteFailureContext failure)
    {
        var (context, cause) = (failure.HttpContext, failure.Failure?.Message);
        context.RequestServices.GetRequiredService<AuditLog>()
            .Add(Caller.Nobody.At(context), SignInRoutes.Action, "Entra ID", AuditOutcome.Refused, cause);
        failure.HandleResponse();
        return SignInRoutes.Page(StatusCodes.Status401Unauthorized, $"The sign-in did not succeed. {cause}").ExecuteAsync(context);
    }

    private async Task<IResult> RedirectAsync(Func<Task> redirect)
    {
        try
        {
            await redirect();
            return Results.Empty;
        }
        catch (InvalidOperationException error)
        {
            LogUnreachable(entra.Issuer, error.GetBaseException().Message);
            return SignInRoutes.Page(
                StatusCodes.Status503ServiceUnavailable, "The studio cannot reach Entra ID. The server's log has the details.");
        }
    }

    [LoggerMessage(LogLevel.Error, "The settings of {Issuer} cannot be fetched. Check AzureAd__TenantId and the network. {Cause}")]
    private partial void LogUnreachable(string issuer, string cause);
}
