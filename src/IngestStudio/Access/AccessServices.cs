using System.Security.Cryptography;
using System.Text;
using IngestStudio.Audit;
using IngestStudio.Hosting;
using Microsoft.AspNetCore.HttpOverrides;

namespace IngestStudio.Access;

internal static class AccessServices
{
    public const string CookieScheme = "Cookies";

    /// <exception cref="HostException">The mode's settings are missing or wrong.</exception>
    public static void AddAccess(this WebApplicationBuilder builder, SignInMode mode, string home)
    {
        var (services, settings) = (builder.Services, builder.Configuration);
        var entra = mode == SignInMode.Entra ? EntraSettings.Read(settings) : null;
        services.AddSingleton(new SignInSettings(mode) { ProviderOrigin = entra?.Instance.GetLeftPart(UriPartial.Authority) });
        services.AddSingleton(AuditRetention.Read(settings));
        services.AddSingleton<AuditLog>().AddSingleton<AuditReader>().AddSingleton<Sessions>().AddSingleton<Gate>();
        if (mode == SignInMode.None)
            return;

        // ASPNETCORE_FORWARDEDHEADERS_ENABLED alone leaves out the host, which the redirect to Entra ID and the origin check need.
        services.PostConfigure<ForwardedHeadersOptions>(proxy => proxy.ForwardedHeaders |= ForwardedHeaders.XForwardedHost);
        var authentication = services.AddAuthentication(CookieScheme).AddCookie(CookieScheme, cookie =>
        {
            // Browsers share cookies among the ports of a host, so each home and provider has a name of its own.
            var owner = SHA256.HashData(Encoding.UTF8.GetBytes($"{home} {entra?.Issuer} {entra?.ClientId}"));
            cookie.Cookie.Name = $"ingeststudio.{Convert.ToHexStringLower(owner)[..8]}";
            (cookie.ExpireTimeSpan, cookie.SlidingExpiration) = (Sessions.Lifetime, false);
        });
        if (entra is null)
            services.AddSingleton(new AccessTokens(settings, home)).AddSingleton<ISignInMethod, TokenSignIn>();
        else
            EntraSignIn.AddTo(authentication, entra);
    }

    public static void UseAccess(this WebApplication app)
    {
        var signIn = app.Services.GetRequiredService<SignInSettings>();
        app.UseSecurityHeaders(signIn);
        app.UseOriginGuard(onlyLoopback: !signIn.IsOn && !app.Services.GetRequiredService<StudioOptions>().IsWorker);
        if (signIn.IsOn)
        {
            app.UseAuthentication();
            app.UseMiddleware<AccessGuard>();
            app.MapSignIn(signIn.Mode);
        }
    }
}
