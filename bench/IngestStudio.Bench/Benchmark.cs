using System.Diagnostics;
using System.Text.Json;
using IngestStudio.Formats;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Bench;

/// <summary>The rows of the table in docs/performance.md. Each gives its cells.</summary>
internal sealed class Benchmark(string product, SalesData data)
{
    public IEnumerable<(string Name, Func<string> Measure)> Rows =>
    [
        ("one-file", () => AgainstDuckDb(data.OneFile, 0.8)),
        ("31-files", () => AgainstDuckDb(data.Days, 1.0, DuckDb.Literal(data.Days + "/*.csv"))),
        ("quoted", () => AgainstDuckDb(data.Quoted, 1.0)),
        ("bad-rows", () => AgainstDuckDb(data.BadRows, 1.0, $"read_csv({DuckDb.Literal(data.BadRows)}, ignore_errors = true)")),
        ("parquet", () => AgainstDuckDb(data.Parquet, 1.1)),
        ("json", () => AgainstDuckDb(data.JsonLines, 1.5)),
        ("50-million", () => AgainstOurLoad(Load(data.TenTimes), 11)),
        ("diagnosis", () => AgainstOurLoad([product, "inspect", data.OneFile, "--json"], 0.5)),
        ("query", GroupedQuery),
        ("preview", PreviewDuringALoad),
        ("poll", () => IdleWatcher.Measure(product, data.ManyFiles, data.Output)),
        ("workers", TwoWorkers),
        ("stream-rate", AgainstABareConsumer),
        ("stream-memory", () => EventStream.MemoryOverTime(product, data.Output)),
    ];

    private static string Cells(Timing ours, string other, Timing theirs, double target, string size = "") =>
        $"{ours.Seconds:0.00} s | {other} {theirs.Seconds:0.00} s | {ours.Seconds / theirs.Seconds:0.00} | {target:0.0} | {size} | "
            + $"{ours.PeakBytes / 1e6:0} MB";

    private string[] Load(string source) => [product, "load", source, Path.Join(data.Output, "table"), "--json"];

    private string AgainstDuckDb(string source, double target, string? from = null)
    {
        var copy = $"COPY (FROM {from ?? DuckDb.Literal(source)}) TO {DuckDb.Literal(Path.Join(data.Output, "f.parquet"))}";
        var times = Timing.Medians(data.Output, Load(source), [Environment.ProcessPath!, DuckDb.Verb, copy]);
        if (JsonElement.Parse(times[0].Stdout).GetProperty("rowsRead").GetInt64() != SalesData.Rows)
            throw new InvalidOperationException($"The load of {source} did not read every row: {times[0].Stdout}");
        return Cells(times[0], "DuckDB", times[1], target, $"{(double)times[0].OutputBytes / times[1].OutputBytes:0.00}");
    }

    private string GroupedQuery()
    {
        var query =
            $"SELECT TransactionDate, sum(TotalAmount), avg(Quantity), count(*) FROM {DuckDb.Literal(data.Parquet)} GROUP BY 1 ORDER BY 1";
        var times = Timing.Medians(
            data.Output, [product, "sql", "--dialect", "duckdb", query], [Environment.ProcessPath!, DuckDb.Verb, query]);
        return Cells(times[0], "DuckDB", times[1], 1.2);
    }

    private string TwoWorkers()
    {
        using var cluster = new WorkerScaling(product, data.TenTimes, data.Output);
        return cluster.Measure();
    }

    private string AgainstABareConsumer()
    {
        using var cluster = EventStream.Filled();
        var times = Timing.Medians(
            data.Output, Load(EventStream.AddressIn(cluster)), [Environment.ProcessPath!, EventStream.Verb, cluster.Servers]);
        if (JsonElement.Parse(times[0].Stdout).GetProperty("rowsLoaded").GetInt64() != EventStream.Events)
            throw new InvalidOperationException($"The load of the topic did not take every event: {times[0].Stdout}");
        return Cells(times[0], "bare consumer", times[1], 2.0);
    }

    private string AgainstOurLoad(string[] command, double target)
    {
        var times = Timing.Medians(data.Output, command, Load(data.OneFile));
        return Cells(times[0], "`one-file`", times[1], target);
    }

    /// <summary>In this process, as a server previews and loads in one, and with the load giving way as it does there.</summary>
    private string PreviewDuringALoad()
    {
        var file = LakeResolver.FileSystem.Resolve(data.OneFile);
        var definition = new LoadDefinition { Source = data.TenTimes, Target = Path.Join(data.Output, $"{Guid.NewGuid()}") };
        var job = new LoadJob(definition, LakeResolver.FileSystem) { GivesWay = true };
        Median();
        var idle = Median();
        using var stop = new CancellationTokenSource();
        var load = Task.Factory.StartNew(
            () => job.Run(stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        SpinWait.SpinUntil(() => job.Progress.RowsLoaded > 0 || load.IsCompleted);
        var busy = Median();
        var wasLoading = !load.IsCompleted;
        stop.Cancel();
        Task.WaitAny(load);
        return wasLoading
            ? $"{busy:0} ms | idle {idle:0} ms | {busy / idle:0.00} | 3.0 | |"
            : throw new InvalidOperationException("The load ended before the previews did.");

        double Median() => Enumerable.Range(0, 41).Select(_ =>
        {
            Thread.Sleep(50);
            var clock = Stopwatch.StartNew();
            Preview.Read(FileDatasets.Open(file, ReadOptions.Detect));
            return clock.Elapsed.TotalMilliseconds;
        }).Order().ElementAt(20);
    }
}
