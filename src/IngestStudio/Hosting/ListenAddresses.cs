using System.Net;

namespace IngestStudio.Hosting;

/// <summary>Decides where the server listens, before anything is bound. Without sign-in that must be loopback.</summary>
internal static class ListenAddresses
{
    /// <exception cref="HostException">An address, from whichever setting, is not valid or is open to other computers.</exception>
    public static string[] Resolve(string? chosen, IConfiguration configuration)
    {
        foreach (var endpoint in configuration.GetSection("Kestrel:Endpoints").GetChildren())
            Check(endpoint["Url"] ?? "", $"{endpoint.Path}:Url");

        (string Setting, string[] Urls)[] settings =
        [
            ("--urls", Split(chosen)),
            ("the URLS setting", Split(configuration[WebHostDefaults.ServerUrlsKey])),
            ("the HTTP_PORTS setting", [.. Split(configuration[WebHostDefaults.HttpPortsKey]).Select(port => $"http://*:{port}")]),
            ("the HTTPS_PORTS setting", [.. Split(configuration[WebHostDefaults.HttpsPortsKey]).Select(port => $"https://*:{port}")]),
            ("the default", [StudioOptions.DefaultUrl]),
        ];
        var (setting, urls) = settings.First(candidate => candidate.Urls.Length > 0);
        foreach (var url in urls)
            Check(url, setting);
        return urls;
    }

    /// <summary>Other names may resolve to loopback now and to anything later, so only this one name counts.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var ip) && IPAddress.IsLoopback(ip));

    private static string[] Split(string? list) =>
        list?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];

    private static void Check(string url, string setting)
    {
        var address = Parse(url)
            ?? throw new HostException(
                $"'{url}' (from {setting}) is not an address to listen on. Use the form {StudioOptions.DefaultUrl}.");

        // The server reads an unparsable port as part of the host name, and listens everywhere for any name but localhost.
        if (!IsLoopback(address.Host))
        {
            throw new HostException(
                $"{url} (from {setting}) is not a loopback address. The studio has no sign-in, so it serves only this computer: "
                + $"use an address such as {StudioOptions.DefaultUrl}.");
        }
    }

    private static BindingAddress? Parse(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            var isWeb = address.Scheme.ToLowerInvariant() is "http" or "https";
            return isWeb && address is { PathBase: "", Port: >= IPEndPoint.MinPort and <= IPEndPoint.MaxPort } ? address : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
