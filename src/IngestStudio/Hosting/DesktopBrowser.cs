using System.ComponentModel;
using System.Diagnostics;

namespace IngestStudio.Hosting;

internal static class DesktopBrowser
{
    private static bool HasDesktop =>
        !OperatingSystem.IsLinux()
            || (Environment.GetEnvironmentVariable("DISPLAY") ?? Environment.GetEnvironmentVariable("WAYLAND_DISPLAY")) is { Length: > 0 };

    /// <summary>Opens the page if a person started the program from a terminal on a desktop.</summary>
    public static void OpenIfInteractive(string url)
    {
        if (Console.IsInputRedirected || Console.IsOutputRedirected || !HasDesktop)
            return;
        try
        {
            Process.Start(new ProcessStartInfo(url) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine("No browser could be started. Open the address above yourself.");
        }
    }
}
