using IngestStudio.Formats.Charts;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Charts;

public sealed class ChartTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData(Aggregate.Sum, 9, 2.5)]
    [InlineData(Aggregate.Avg, 4.5, 2.5)]
    [InlineData(Aggregate.Min, 3, 2.5)]
    [InlineData(Aggregate.Max, 6, 2.5)]
    [InlineData(Aggregate.Count, 2, 1)]
    public void Aggregates_pass_over_nulls(Aggregate aggregate, double oslo, double lima)
    {
        var chart = Draw(new(ChartKind.Bar, "city") { Values = ["amount"], Aggregate = aggregate },
            "city,amount", ["Lima,2.5", "Oslo,3.0", "Oslo,", "Oslo,6.0"]);

        Assert.Equal(["Oslo", "Lima"], chart.Traces[0].X);
        Assert.Equal([oslo, lima], chart.Traces[0].Y);
        Assert.Empty(chart.Notes);
    }

    [Fact]
    public void A_series_splits_the_traces_and_leaves_gaps()
    {
        var chart = Draw(new(ChartKind.Line, "day") { Values = ["amount"], Series = "city" },
            "day,city,amount", ["2024-03-02,Oslo,1", "2024-03-01,Oslo,2", "2024-03-01,Lima,4", ",Lima,8"]);

        Assert.Equal(["Lima", "Oslo"], chart.Traces.Select(trace => trace.Name));
        Assert.Equal(["2024-03-01", "2024-03-02"], chart.Traces[0].X);
        Assert.Equal([4, null, 2, 1], chart.Traces.SelectMany(trace => trace.Y));
        Assert.Equal(["1 row with no day to plot is left out."], chart.Notes);
    }

    [Theory]
    [InlineData(20_000)]
    [InlineData(10_000_000)]
    public void Too_many_groups_are_merged_and_those_shown_stay_exact(long sliceBytes)
    {
        var rows = Enumerable.Range(0, 60_000).Select(i => i % 100 == 0 ? "k00007,s0,5" : $"k{i * 7919 % 60_000:00000},s{i % 20},1");
        var chart = Draw(new(ChartKind.Bar, "key") { Values = ["amount"], Series = "series" }, "key,series,amount", rows, sliceBytes);

        Assert.Equal(("k00007", "(other)"), (chart.Traces[0].X[0], chart.Traces[0].X[^1]));
        Assert.Equal(3001, chart.Traces.Sum(trace => trace.Y[0]));
        Assert.Equal(59_400 + 3000, chart.Traces.SelectMany(trace => trace.Y).Sum());
        Assert.Equal(GroupTable.MaxSeries + 1, chart.Traces.Count);
        Assert.Equal(3, chart.Notes.Count);
    }

    [Fact]
    public void A_crowded_time_axis_is_grouped_by_a_wider_period()
    {
        var rows = Enumerable.Range(0, 50 * 1440).Select(i => $"{new DateTime(1969, 12, 20).AddMinutes(i):yyyy-MM-dd HH:mm:ss},1");
        var chart = Draw(new(ChartKind.Line, "at"), "at,amount", rows, sliceBytes: 100_000);

        Assert.Equal(Enumerable.Repeat<double?>(60, 50 * 24), chart.Traces[0].Y);
        Assert.Equal("1969-12-20 01:00:00", chart.Traces[0].X[1]);
        Assert.Contains("grouped by hour", Assert.Single(chart.Notes));
    }

    [Theory]
    [InlineData(1000, 0.2, 20)]
    [InlineData(50_000, 10, 1000)]
    public void A_histogram_puts_edge_values_in_the_bin_they_start(int count, double width, double each)
    {
        var rows = Enumerable.Range(-count / 2, count).Select(i => FormattableString.Invariant($"x,{i / 100m:0.00}"));
        var chart = Draw(new(ChartKind.Histogram, "price"), "name,price", rows, sliceBytes: 50_000);

        Assert.Equal(width, chart.BinWidth, 12);
        Assert.Equal(Enumerable.Repeat<double?>(each, 50), chart.Traces[0].Y);
    }

    [Fact]
    public void A_scatter_chart_samples_the_whole_file_and_says_so()
    {
        var chart =
            Draw(new(ChartKind.Scatter, "x") { Values = ["y"] }, "x,y", Enumerable.Range(0, 40_000).Select(i => $"{i},{2 * i}"), 60_000);

        var points = chart.Traces[0].X.Cast<double>().Zip(chart.Traces[0].Y).ToList();
        Assert.All(points, point => Assert.Equal(2 * point.First, point.Second));
        Assert.InRange(points.Count(point => point.First < 20_000), 2300, 2700);
        Assert.Equal(["A random sample of 5,000 of 40,000 points is shown."], chart.Notes);
    }

    [Fact]
    public void Ids_too_long_for_a_double_stay_apart() => Assert.Equal(
        ["9007199254740992", "9007199254740993"],
        Draw(new(ChartKind.Bar, "id"), "id,n", ["9007199254740993,1", "9007199254740992,1"]).Traces[0].X);

    [Theory]
    [InlineData("nowhere", "There is no column 'nowhere'.")]
    [InlineData("city", "Column 'city' holds text, and this chart needs numbers.")]
    public void A_chart_that_does_not_fit_names_the_column(string value, string message) => Assert.Equal(
        message,
        Assert.Throws<ChartException>(() => Draw(new(ChartKind.Bar, "city") { Values = [value] }, "city,amount", ["Oslo,1"])).Message);

    [Theory]
    [InlineData("OrderId,Day,Total\n1,2024-01-13,2.5\n2,2024-01-14,3.5", ChartKind.Line, "Day", "Total")]
    [InlineData("id,city,weight\n1,Oslo,2\n2,Lima,3\n3,Oslo,4", ChartKind.Bar, "city", "weight")]
    [InlineData("unit,weight\nkg,2.5\nkg,3.5", ChartKind.Histogram, "weight", "weight")]
    [InlineData("city,id\nOslo,1\nLima,2", ChartKind.Bar, "city", null)]
    public void The_first_chart_needs_no_set_up(string text, ChartKind kind, string key, string? value)
    {
        var spec = ChartSuggestion.For(Preview.Read(Open(text)).Batch);
        Assert.Equal((kind, key, value), (spec.Kind, spec.Key, spec.Values.SingleOrDefault()));
    }

    private Dataset Open(string text) =>
        FileDatasets.Open(_lake.Write("chart.csv", text), new ReadOptions { HasHeader = true, Delimiter = "," });

    private ChartData Draw(ChartSpec spec, string header, IEnumerable<string> rows, long? sliceBytes = null) =>
        Chart.Of(spec, Open(string.Join('\n', rows.Prepend(header))), new ScanOptions { SliceBytes = sliceBytes });
}
