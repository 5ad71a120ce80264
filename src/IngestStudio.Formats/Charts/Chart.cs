using System.Globalization;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Charts;

/// <summary>Boils rows down to a chart, in memory that does not grow with their number.</summary>
internal interface IChartCollector
{
    void Add(ColumnBatch batch);

    /// <summary>Takes over what another collector of the same chart has seen.</summary>
    void Merge(IChartCollector other);

    ChartData Build();
}

internal static class Chart
{
    /// <exception cref="ChartException">The chart does not fit the columns.</exception>
    public static ChartData Of(ChartSpec spec, Preview preview)
    {
        var collector = Collector(spec, preview.Batch.Schema, seed: 0);
        collector.Add(preview.Batch);
        return Finish(collector, preview.Rows.Count(row => row.Row < 0));
    }

    /// <summary>Reads the whole dataset.</summary>
    public static ChartData Of(ChartSpec spec, Dataset dataset, ScanOptions options)
    {
        using var scan = DatasetScan.Run(dataset, settled => new Scan(spec, settled.Schema), options).Consumer;
        return Finish(scan.Total, options.Meter.Rejected);
    }

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string LeftOut(long count, string noun, string reason = "") =>
        count == 1 ? $"1 {noun}{reason} is left out." : $"{Number(count)} {noun}s{reason} are left out.";

    private static ChartData Finish(IChartCollector collector, long rejected)
    {
        var chart = collector.Build();
        return rejected > 0 ? chart with { Notes = [.. chart.Notes, LeftOut(rejected, "malformed row")] } : chart;
    }

    private static IChartCollector Collector(ChartSpec spec, Schema schema, int seed) => spec.Kind == ChartKind.Scatter
        ? new PointSample(spec, ChartColumns.Find(spec, schema), seed)
        : new GroupTable(spec, ChartColumns.Find(spec, schema));

    private sealed class Scan(ChartSpec spec, Schema schema) : IScanConsumer
    {
        public IChartCollector Total { get; } = Collector(spec, schema, seed: 0);

        public ISliceConsumer BeginSlice(Slice slice) =>
            new Part(Total, Collector(spec, schema, seed: unchecked((int)((slice.File * 1_000_003L) + slice.Start))));

        public void Dispose()
        {
        }
    }

    private sealed class Part(IChartCollector total, IChartCollector own) : ISliceConsumer
    {
        public void Take(ColumnBatch batch) => own.Add(batch);

        public void Accept(long linesBefore) => total.Merge(own);

        public void Dispose()
        {
        }
    }
}
