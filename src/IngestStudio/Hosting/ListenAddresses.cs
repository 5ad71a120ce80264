using System.Net;

namespace IngestStudio.Hosting;

/// <summary>Decides where the server listens, before anything is bound. Without sign-in that must be loopback.</summary>
internal static class ListenAddresses
{
    /// <returns>The addresses, and whether any address, from whichever setting, is open to other computers.</returns>
    /// <exception cref="HostException">An address is not valid, or is open although it may not be.</exception>
    public static (string[] Urls, bool IsOpen) Resolve(string? chosen, IConfiguration configuration, bool mayBeOpen)
    {
        var isOpen = false;
        foreach (var endpoint in configuration.GetSection("Kestrel:Endpoints").GetChildren())
            isOpen |= IsOpen(endpoint["Url"] ?? "", $"{endpoint.Path}:Url", mayBeOpen);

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
            isOpen |= IsOpen(url, setting, mayBeOpen);
        return (urls, isOpen);
    }

    /// <summary>Other names may resolve to loopback now and to anything later, so only this one name counts.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var ip) && IPAddress.IsLoopback(ip));

    private static string[] Split(string? list) =>
        list?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];

    private static bool IsOpen(string url, string setting, bool mayBeOpen)
    {
        var address = Parse(url)
            ?? throw new HostException(
                $"'{url}' (from {setting}) is not an address to listen on. Use the form {StudioOptions.DefaultUrl}.");

        // The server listens everywhere for any name but localhost.
        return IsLoopback(address.Host) || mayBeOpen ? !IsLoopback(address.Host) : throw new HostException(
            $"{url} (from {setting}) is not a loopback address. Without sign-in the studio serves only this computer: "
            + $"use an address such as {StudioOptions.DefaultUrl}, or --sign-in token.");
    }

    private static BindingAddress? Parse(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            var isWeb = address.Scheme.ToLowerInvariant() is "http" or "https";
            var hasBadPort = address.Host.Contains(':') && !address.Host.EndsWith(']');
            return isWeb && !hasBadPort && address is { PathBase: "", Port: >= IPEndPoint.MinPort and <= IPEndPoint.MaxPort }
                ? address : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
