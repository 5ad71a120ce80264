using System.Diagnostics;
using System.Diagnostics.Metrics;
using IngestStudio.Loads;

namespace IngestStudio.Operations;

/// <summary>The studio's instruments. They cost next to nothing while nobody listens.</summary>
internal static class Telemetry
{
    public const string Name = "IngestStudio";

    private static readonly Meter Meter = new(Name);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600],
    };

    private static readonly ActivitySource Traces = new(Name);

    private static readonly Counter<long> Rows = Meter.CreateCounter<long>("ingeststudio.rows", "{row}", "Rows of committed loads.");

    public static Counter<long> Runs { get; } = Meter.CreateCounter<long>("ingeststudio.runs", "{run}", "Runs that have ended.");

    public static Histogram<double> RunDuration { get; } =
        Meter.CreateHistogram("ingeststudio.run.duration", "s", "From a run's start to its end.", tags: null, Seconds);

    public static Counter<long> Bytes { get; } = Meter.CreateCounter<long>("ingeststudio.bytes", "By", "Source bytes of ended runs.");

    public static Counter<long> Batches { get; } =
        Meter.CreateCounter<long>("ingeststudio.stream.batches", "{batch}", "Batches that streams have committed.");

    public static Histogram<double> QueryDuration { get; } =
        Meter.CreateHistogram("ingeststudio.query.duration", "s", "Scripts and notebook cells that have ended.", tags: null, Seconds);

    /// <summary>Begins a trace of its own, because the work outlives the request that asked for it. Call from an async method.</summary>
    public static Activity? StartTrace(string name)
    {
        Activity.Current = null;
        return Traces.StartActivity(name);
    }

    /// <summary>Does not become the current span, so any thread may start and end it.</summary>
    public static Activity? StartPart(Activity whole, string name)
    {
        var current = Activity.Current;
        var part = Traces.StartActivity(name, ActivityKind.Internal, whole.Context);
        Activity.Current = current is { IsStopped: false } ? current : null;
        return part;
    }

    public static void CountRows(LoadResult result, KeyValuePair<string, object?> origin)
    {
        Rows.Add(result.RowsLoaded, origin, new("outcome", "loaded"));
        Rows.Add(result.RowsRejected, origin, new("outcome", "rejected"));
        Rows.Add(result.RowsFiltered, origin, new("outcome", "filtered"));
    }

    /// <summary>A value as the API spells it.</summary>
    public static string Word(Enum value) => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
