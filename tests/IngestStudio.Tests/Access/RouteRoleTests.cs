using System.Net;
using System.Reflection;
using System.Text.RegularExpressions;
using IngestStudio.Access;
using IngestStudio.Api;
using IngestStudio.Runs;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;

namespace IngestStudio.Tests.Access;

/// <summary>Every route and hub method that the server has, against every role.</summary>
public sealed partial class RouteRoleTests(IdentityProvider provider) : SignedInTest, IClassFixture<IdentityProvider>
{
    private static readonly Role[] Roles = [Role.Viewer, Role.Engineer, Role.Admin];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_route_and_hub_method_admits_its_role_and_no_lower_one(bool withEntra)
    {
        await using var studio = await StartAsync(withEntra ? provider.Settings : Tokens);
        var tokens = new Dictionary<Role, string>();
        foreach (var role in Roles)
        {
            tokens[role] = !withEntra ? TokenOf(role)
                : await provider.BearerAsync(
                    new { aud = IdentityProvider.ClientId, name = $"{role}", roles = new[] { "Other", $"{role}" } });
        }

        var routes = studio.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().ToList();
        Assert.Empty(routes.Where(route => route.DeclaredRole() is null).Select(route => route.RoutePattern.RawText));
        var calls = routes.Where(route => route.Metadata.GetMetadata<StaticAssetDescriptor>() is null).SelectMany(route =>
            (route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["POST"]).Select(method => (method, path: PathOf(route))));
        var (wrong, count) = (new List<string>(), 0);
        foreach (var (method, path) in calls.Distinct().Where(call => call.path != "/sign-in" || call.method == "GET"))
        {
            foreach (var role in Roles.Prepend(Role.None))
            {
                var status = (await SendAsync(studio, tokens.GetValueOrDefault(role), method, path)).StatusCode;
                var isRight = role >= Expected(method, path)
                    ? status is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.InternalServerError)
                    : status == (role == Role.None ? HttpStatusCode.Unauthorized : HttpStatusCode.Forbidden);
                wrong.AddRange(isRight ? [] : [$"{method} {path} as {role}: {status}"]);
                count++;
            }
        }

        Assert.True(wrong.Count == 0 && count > 150, $"Of {count} calls:\n{string.Join('\n', wrong)}");
        await CallHubAsync(studio, tokens);
    }

    /// <summary>The rule, stated apart from the declarations.</summary>
    private static Role Expected(string method, string path) => path switch
    {
        "/healthz" or "/readyz" or "/favicon.ico" or "/sign-in" or "/sign-out" or "/signed-out" => Role.None,
        "/api/audit" => Role.Admin,
        _ => method != "GET" && path.StartsWith("/api/", StringComparison.Ordinal) ? Role.Engineer : Role.Viewer,
    };

    private static string PathOf(RouteEndpoint route) =>
        "/" + Parameter().Replace(route.RoutePattern.RawText!, $"{Guid.Empty}").Trim('/');

    private static async Task CallHubAsync(TestStudio studio, Dictionary<Role, string> tokens)
    {
        var methods = typeof(LoadsHub).GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
        Assert.All(methods, method => Assert.Equal(Role.Viewer, method.GetCustomAttribute<NeedsAttribute>()?.Role));
        var run = await TestStudio.ReadRunAsync(
            await SendAsync(studio, tokens[Role.Engineer], "POST", "/api/loads", new { source = "raw/orders.csv", target = "bronze/t" }));
        await studio.WaitAsync(run, RunState.Succeeded);
        Assert.Equal(HttpStatusCode.Unauthorized, (await Assert.ThrowsAsync<HttpRequestException>(() => studio.ConnectAsync())).StatusCode);
        foreach (var token in tokens.Values)
        {
            await using var hub = await studio.ConnectAsync(token);
            foreach (var method in methods)
            {
                object[] arguments = method.GetParameters().Length > 1 ? [run.Id] : [];
                Assert.NotNull(await hub.StreamAsyncCore<object>(method.Name, arguments, studio.Patience).FirstAsync());
            }
        }
    }

    [GeneratedRegex("{[^}]+}")]
    private static partial Regex Parameter();
}
