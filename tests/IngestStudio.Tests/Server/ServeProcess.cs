using System.Diagnostics;

namespace IngestStudio.Tests.Server;

/// <summary>Runs <c>ingeststudio serve</c> as users do.</summary>
internal static class ServeProcess
{
    public static Process Start(TempLake home, params string[] options) =>
        Process.Start(new ProcessStartInfo("dotnet", [StudioProcess.Program, "serve", .. options])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["INGESTSTUDIO_HOME"] = home.Root },
        })!;

    public static async Task<Uri> ReadUrlAsync(this Process server)
    {
        var line = await server.StandardOutput.ReadLineAsync() ?? await server.StandardError.ReadToEndAsync();
        Assert.StartsWith("IngestStudio is running at http://127.0.0.1:", line);
        return new Uri(line.Split(' ')[^1]);
    }
}
