using System.Globalization;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Windows;

public sealed class WindowModelTests : EventTimeTest
{
    private const long Delay = 20_000;
    private const string Results = "shop, count, count_amount, sum_amount, round(avg_amount, 5), min_amount, max_item";

    [Theory]
    [InlineData(WindowOutput.Append, 30, 30, 1)]
    [InlineData(WindowOutput.Append, 50, 15, 2)]
    [InlineData(WindowOutput.Update, 30, 30, 3)]
    [InlineData(WindowOutput.Update, 60, 20, 4)]
    [InlineData(WindowOutput.Complete, 30, 30, 5)]
    [InlineData(WindowOutput.Complete, 50, 15, 6)]
    public void Events_out_of_order_and_restarts_give_the_windows_of_a_batch_query(WindowOutput output, int size, int slide, int seed)
    {
        var (random, mark) = (new Random(seed), 0L);
        var batches = new List<Event[]>();
        for (var clock = 1_709_280_000_000L; batches.Count < 9; clock += random.Next(40_000))
        {
            var before = output == WindowOutput.Complete ? 0 : mark;
            batches.Add([.. Enumerable.Range(0, random.Next(20, 80)).Select(_ => Event.Around(clock, before, random))]);
            mark = Math.Max(mark, batches[^1].Max(row => row.Millis) - Delay);
        }

        var window = new WindowOptions
        {
            SizeSeconds = size,
            SlideSeconds = slide,
            GroupBy = ["shop"],
            Output = output,
            Aggregates =
            [
                new(WindowFunction.Count), new(WindowFunction.Count, "amount"), new(WindowFunction.Sum, "amount"),
                new(WindowFunction.Avg, "amount"), new(WindowFunction.Min, "amount"), new(WindowFunction.Max, "item"),
            ],
        };
        var runs = batches.Select(rows => $"at,shop,item,amount\n{string.Concat(rows.Select(row => $"{row.Time},{row.Values}\n"))}")
            .Chunk(random.Next(2, 5)).Select(files => Feed(Timed with { DelaySeconds = Delay / 1000, Window = window }, files)).ToList();

        var events = batches.SelectMany(rows => rows).ToList();
        Lake.Write("all.csv", $"t,mark,shop,item,amount\n{string.Concat(events.Select(row => $"{row.Millis},{row.Mark},{row.Values}\n"))}");
        Run(new LoadDefinition { Source = "all.csv", Target = "gold/all" });
        var expected = Chdb.Read(
            Lake.PathOf("gold/all"),
            $"(intDiv(t, {slide}000) - k) * {slide}000 AS opens, opens + {size}000 AS closes, shop, count(), count(amount), sum(amount), "
                + "round(toFloat64(sum(amount)) / count(amount), 5), min(amount), max(item)",
            $"ARRAY JOIN range(5) AS k WHERE closes > t AND closes > mark {(output == WindowOutput.Append ? $"AND closes <= {mark}" : "")} "
                + "GROUP BY opens, closes, shop ORDER BY 1, 3").Lines;
        var actual = Chdb.Read(
            Lake.PathOf("gold/t"), $"toUnixTimestamp64Milli(window_start), toUnixTimestamp64Milli(window_end), {Results}", "ORDER BY 1, 3");

        Assert.InRange(expected.Count, 10, 500);
        Assert.Equal(expected, actual.Lines);
        var missed = events.ConvertAll(row => Enumerable.Range(0, 5)
            .Select(k => ((((row.Millis / 1000 / slide) - k) * slide) + size) * 1000)
            .Where(end => end > row.Millis).Select(end => end <= row.Mark).ToList());
        Assert.Equal(missed.Count(windows => windows.Contains(true)), Late.Count);
        Assert.Equal(missed.Count(windows => !windows.Contains(false)), runs.Sum(run => run.RowsFiltered));
        Assert.Equal(events.Count, runs.Sum(run => run.RowsRead));
        var progress = StreamJob.ReadProgress(With(null), Lake.Resolver);
        Assert.Equal((Late.Count, DateTimeOffset.FromUnixTimeMilliseconds(mark)), (progress.RowsLate, progress.Watermark));
        Assert.Equal(output == WindowOutput.Complete, Late.Count == 0);
    }

    /// <param name="Mark">The watermark that the batches before its own have set.</param>
    private sealed record Event(long Millis, long Mark, string Values)
    {
        private static readonly string[] Shops = ["Köln", "Leeds", "Osaka", ""];

        public string Time =>
            DateTimeOffset.FromUnixTimeMilliseconds(Millis).ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);

        public static Event Around(long clock, long mark, Random random)
        {
            // Half are on a five-second mark, where windows and watermarks meet.
            var time = clock - random.Next(random.Next(4) == 0 ? 120_000 : 15_000);
            var amount = random.Next(10) == 0 ? "" : (random.Next(-5000, 50_000) / 100m).ToString("0.00", CultureInfo.InvariantCulture);
            return new Event(
                random.Next(2) == 0 ? time / 5000 * 5000 : time, mark, $"{Shops[random.Next(4)]},item{random.Next(2000)},{amount}");
        }
    }
}
