using System.Diagnostics;
using System.Text.Json;

namespace IngestStudio.Tests.Commands;

/// <summary>A finished run of the real executable, with the lake as its working folder.</summary>
internal sealed record CommandRun(int Exit, string Output, string Error)
{
    public IReadOnlyList<JsonElement> Json =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public static Process Start(TempLake lake, params string[] arguments) => Process.Start(Describe(lake, arguments))!;

    public static ProcessStartInfo Describe(TempLake lake, params string[] arguments) =>
        new("dotnet", [StudioProcess.Program, .. arguments])
        {
            WorkingDirectory = lake.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["INGESTSTUDIO_HOME"] = lake.PathOf(".home") },
        };

    public static Task<CommandRun> OfAsync(TempLake lake, params string[] arguments) => OfAsync(Describe(lake, arguments));

    public static async Task<CommandRun> OfAsync(ProcessStartInfo command)
    {
        using var process = Process.Start(command)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new CommandRun(process.ExitCode, await output, await error);
    }
}
