using IngestStudio.Loads;
using IngestStudio.Streams;

namespace IngestStudio.Components.Monitor;

/// <summary>How a stream is doing, the worst first.</summary>
internal enum StreamHealth
{
    Failed,
    Retrying,
    Behind,
    Running,
    Paused,
    NotStarted,
}

/// <summary>How pages word a stream.</summary>
internal static class StreamDisplay
{
    public static StreamHealth Health(this StreamStatus stream) => stream.State switch
    {
        StreamState.Failed => StreamHealth.Failed,
        StreamState.Running when stream.Progress.Trouble is not null => StreamHealth.Retrying,
        StreamState.Running => stream.IsBehind() ? StreamHealth.Behind : StreamHealth.Running,
        StreamState.NotStarted => StreamHealth.NotStarted,
        _ => StreamHealth.Paused,
    };

    public static string Title(this StreamHealth health) => health == StreamHealth.NotStarted ? "Not started" : $"{health}";

    /// <summary>What the stream is doing, in a sentence.</summary>
    public static string Activity(this StreamStatus stream) => stream.Health() switch
    {
        StreamHealth.Failed => "It has stopped. Mend the cause and resume it: it goes on where it left off.",
        StreamHealth.Paused => $"New {stream.Unit()}s wait until it is resumed.",
        StreamHealth.NotStarted => $"Once started, it loads each {stream.Unit()} once, and keeps watching for more.",
        _ when stream.RunsElsewhere => "Another process runs it. This server takes over when that one stops.",
        StreamHealth.Retrying => "It met a fault that may pass, and keeps trying.",
        StreamHealth.Behind => $"More {stream.Unit()}s wait than it can take at once.",
        _ => $"Watching for new {stream.Unit()}s.",
    };

    /// <summary>What someone should look at, if anything.</summary>
    public static string? Concern(this StreamStatus stream) => stream.Error ?? stream.Progress switch
    {
        { Trouble: { } trouble } => trouble,
        { SetAside.Count: > 0 and var files } => $"{Display.Count(files, "file")} set aside",
        { Changed.Count: > 0 and var files } => $"{Display.Count(files, "file")} changed after loading",
        _ => null,
    };

    /// <summary>What the source's backlog and a batch's inputs count.</summary>
    public static string Unit(this StreamStatus stream) => stream.Definition.ReadsTopic ? "event" : "file";

    public static StreamBatch? LastBatch(this StreamStatus stream) => stream.Progress.RecentBatches is [.., var last] ? last : null;

    public static IReadOnlyList<(double X, double Y)> Trend(this StreamStatus stream, Func<StreamRate, double> value) =>
        [.. stream.RateHistory.Select(rate => ((double)rate.At.ToUnixTimeMilliseconds(), value(rate)))];

    public static string Seconds(double seconds) =>
        seconds < 0.9995 ? $"{Display.Count((long)Math.Round(seconds * 1000))} ms" : Display.Duration(TimeSpan.FromSeconds(seconds));

    public static string Noun(this AsideRows kind) => kind == AsideRows.Late ? "late row" : "rejected row";

    public static string Title(this AsideRows kind) => kind == AsideRows.Late ? "Late rows" : "Rejected rows";

    private static bool IsBehind(this StreamStatus stream)
    {
        var (options, progress) = (stream.Definition.Streaming, stream.Progress);
        return progress.Backlog > (stream.Definition.ReadsTopic ? options.MaxEventsPerBatch : options.MaxFilesPerBatch);
    }
}
