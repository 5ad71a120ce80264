using IngestStudio.Formats.Profiling;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Profiling;

public sealed class ProfileTests
{
    [Fact]
    public void Every_column_is_profiled_across_slices()
    {
        using var lake = new TempLake();
        var records = Enumerable.Range(0, 60_000).Select(i =>
            $$"""{"id":{{i}},"at":{"town":{{(i % 4 == 0 ? "null" : i % 4 == 1 ? "\"Gent\"" : "\"Åre\"")}}},"""
            + $$""" "price":{{(i % 200) - 100}}.25,"tags":[{{(i % 3 == 0 ? "1,2" : "")}}]}""");
        var dataset = FileDatasets.Open(lake.Write("t.json", string.Join('\n', records) + "\nbroken\n"), ReadOptions.Detect);

        var profile = DatasetProfile.Scan(dataset, new ScanOptions { SliceBytes = 500_000 });
        var (id, town, price, tags) = (profile.Columns[0], profile.Columns[1], profile.Columns[2], profile.Columns[3]);

        Assert.Equal((60_000, 1), (profile.Rows, profile.RowsRejected));
        Assert.Equal(("0", "59999", false, new HistogramBar("0 – 4999", 5000), 12),
            (id.Min, id.Max, id.IsDistinctExact, id.Histogram[0], id.Histogram.Count));
        Assert.InRange(id.Distinct!.Value, 58_500, 61_500);
        Assert.Equal(("at.town", 15_000, 2, "Gent", "Åre"), (town.Name, town.Nulls, town.Distinct, town.Min, town.Max));
        Assert.Equal([new("Åre", 30_000), new("Gent", 15_000)], town.Histogram);
        Assert.Equal(("-100.25", "99.25", 200, 60_000), (price.Min, price.Max, price.Distinct, price.Histogram.Sum(bar => bar.Count)));
        Assert.Equal([new("0", 40_000), new("1", 0), new("2", 20_000)], tags.Histogram);
    }
}
