using System.Diagnostics;

namespace IngestStudio.Bench;

/// <summary>What it costs to watch a folder whose 100,000 files are all loaded.</summary>
internal static class IdleWatcher
{
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(30);

    public static string Measure(string product, string files, string output)
    {
        string[] load = ["load", files, Path.Join(output, "watched"), "--json"];
        Timing.Of([product, .. load, "--new-files-only"], output);
        var poll = Timing.Of([product, .. load, "--new-files-only"], output, keepsOutput: true);
        using var watcher = Process.Start(new ProcessStartInfo(product, [.. load, "--watch"])
        {
            RedirectStandardError = true,
            Environment = { ["INGESTSTUDIO_HOME"] = Path.Join(output, "..", "home") },
        })!;
        Thread.Sleep(Span / 3);
        var before = watcher.TotalProcessorTime;
        Thread.Sleep(Span);
        watcher.Refresh();
        var (share, peak) = ((watcher.TotalProcessorTime - before) / Span, watcher.PeakWorkingSet64);
        watcher.Kill();
        return $"{poll.Seconds:0.00} s | watching takes {share:0%} of a core | | | | {peak / 1e6:0} MB";
    }
}
