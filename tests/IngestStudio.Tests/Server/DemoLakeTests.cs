using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using IngestStudio.Demo;
using IngestStudio.Loads;

namespace IngestStudio.Tests.Server;

public sealed class DemoLakeTests : IDisposable
{
    private const int LargeRows = 5000;

    private readonly TempLake _home = new();

    public void Dispose() => _home.Dispose();

    [Fact]
    public void The_demo_has_its_containers_and_a_month_with_one_broken_day()
    {
        var root = DemoLake.Ensure(_home.Root, LargeRows);

        Assert.All(["bronze", "gold"], container => Assert.Empty(Directory.GetFileSystemEntries(Path.Join(root, container))));
        Assert.Equal(3, Delta.TableHistory.Read(_home[$"demo-lake/{DemoLake.Table}"]).Count());
        var days = Directory.GetFiles(Path.Join(root, DemoLake.SalesMonth));
        Assert.Equal((30, 29), (days.Length, days.Count(day => File.ReadLines(day).First() == SalesGenerator.Header)));
        var broken = File.ReadAllText(Path.Join(root, DemoLake.BrokenFile));
        Assert.False(broken.AsSpan().ContainsAny('\r', '\n'));
        Assert.All(broken.Split(',').Chunk(11), row => Assert.True(Guid.TryParse(row[0], out _) && row is [.., "20250417", _, _, _, _]));
        Assert.Equal(500, JsonDocument.Parse(File.ReadAllText(Path.Join(root, "raw/web-shop/orders.json"))).RootElement.GetArrayLength());
        Assert.Equal(Catalog.Products.Count, XDocument.Load(Path.Join(root, "raw/web-shop/catalog.xml")).Root!.Elements("product").Count());
    }

    [Theory]
    [InlineData(DemoLake.LargeFile, LargeRows, 11, false)]
    [InlineData(DemoLake.ParquetFolder, 12_000, 14, false)]
    [InlineData(DemoLake.CompressedFile, 1619, 11, false)]
    [InlineData(DemoLake.MalformedFile, 400, 8, true)]
    [InlineData("raw/suppliers/price-list.csv", 192, 5, true)]
    [InlineData("raw/legacy/store-targets.txt", 48, 5, false)]
    public void Demo_files_load_with_nothing_chosen(string source, int rows, int columns, bool hasBadRows)
    {
        DemoLake.Ensure(_home.Root, LargeRows);
        var job = new LoadJob(new LoadDefinition { Source = $"demo-lake/{source}", Target = "table" }, _home.Resolver);

        Assert.Equal(columns, job.Plan(default).TableSchema.Count);
        var result = job.Run(default);

        Assert.Equal((rows, hasBadRows), (result.RowsRead, result.RowsRejected > 0));
    }

    [Fact]
    public void A_half_made_demo_is_discarded_and_a_finished_one_is_never_touched()
    {
        _home.Write("demo-lake.partial/raw/half.csv", "a,");
        var root = DemoLake.Ensure(_home.Root, LargeRows);
        Assert.False(File.Exists(Path.Join(root, "raw/half.csv")) || Directory.Exists(root + ".partial"));

        File.WriteAllText(Path.Join(root, DemoLake.BrokenFile), "mended");
        File.Delete(Path.Join(root, DemoLake.LargeFile));
        DemoLake.Ensure(_home.Root, LargeRows);

        Assert.Equal("mended", File.ReadAllText(Path.Join(root, DemoLake.BrokenFile)));
        Assert.False(File.Exists(Path.Join(root, DemoLake.LargeFile)));
    }

    [Fact]
    public void Sales_rows_depend_only_on_the_seed_and_add_up()
    {
        var text = Generate(seed: 7);
        var rows = text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(',')).ToList();

        Assert.Equal(text, Generate(seed: 7));
        Assert.NotEqual(text, Generate(seed: 8));
        Assert.Equal(10_000, rows.DistinctBy(row => row[0]).Count());
        Assert.InRange(text.Length / 10_000.0, 86, 90);
        Assert.All(rows, row => Assert.Equal(Number(row[3]) * Number(row[4]), Number(row[5])));

        static decimal Number(string cell) => decimal.Parse(cell, CultureInfo.InvariantCulture);

        static string Generate(int seed)
        {
            using var output = new MemoryStream();
            new SalesGenerator(seed).WriteCsv(output, [.. SalesGenerator.Spread(new DateOnly(2024, 2, 20), days: 20, rows: 10_000)]);
            return System.Text.Encoding.UTF8.GetString(output.ToArray());
        }
    }
}
