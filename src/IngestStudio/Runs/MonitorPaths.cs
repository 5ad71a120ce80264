namespace IngestStudio.Runs;

/// <summary>Where Monitor shows a run or a stream. Webhooks link there too.</summary>
internal static class MonitorPaths
{
    public const string Segment = "monitor";
    public const string Streams = "streams";

    public static string OfRun(Guid run) => $"/{Segment}/{run}";

    public static string OfStream(string name) => $"/{Segment}/{Streams}/{Uri.EscapeDataString(name)}";
}
