using System.Diagnostics;

namespace IngestStudio.Bench;

/// <summary>One run of a whole process, or the medians of several.</summary>
internal sealed record Timing(double Seconds, long PeakBytes, long OutputBytes, string Stdout)
{
    private const int Runs = 5;

    /// <summary>Runs the commands in turn, so that each meets the same conditions.</summary>
    public static Timing[] Medians(string output, params string[][] commands)
    {
        var runs = Enumerable.Range(0, Runs).Select(_ => commands.Select(command => Of(command, output)).ToArray()).ToList();
        return [.. commands.Select((_, i) => runs.Select(run => run[i]).OrderBy(run => run.Seconds)
            .ElementAt(Runs / 2) with { PeakBytes = runs.Max(run => run[i].PeakBytes) })];
    }

    public static Timing Of(string[] command, string output, bool keepsOutput = false)
    {
        if (!keepsOutput && Directory.Exists(output))
            Directory.Delete(output, recursive: true);
        Directory.CreateDirectory(output);
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["INGESTSTUDIO_HOME"] = Path.Join(output, "..", "home") },
        };
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        using var process = Process.Start(start)!;
        var (stdout, stderr) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        while (!process.WaitForExit(50))
            peak = Math.Max(peak, PeakOf(process));
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new Timing(seconds, peak, new DirectoryInfo(output).EnumerateFiles("*.parquet", SearchOption.AllDirectories)
                .Sum(file => file.Length), stdout.Result)
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {stderr.Result}");
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has just ended.
            return 0;
        }
    }
}
