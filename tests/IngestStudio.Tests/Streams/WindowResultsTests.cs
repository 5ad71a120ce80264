using IngestStudio.Components.Monitor;
using IngestStudio.Loads;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Streams;

public sealed class WindowResultsTests : ServerTest
{
    [Fact]
    public void The_chart_gets_the_newest_windows_as_the_table_grows_and_after_it_starts_over()
    {
        Assert.Equal(0, WindowResults.Read(Lake["gold/windows"], null, default).Windows);
        var first = Write(Enumerable.Range(0, 100).Reverse(), WriteMode.Append, null);
        var second = Write(Enumerable.Range(100, 5), WriteMode.Append, first);
        var third = Write(Enumerable.Range(0, 3), WriteMode.Overwrite, second);

        Assert.Equal(Enumerable.Range(40, 60), Minutes(first));
        Assert.Equal(Enumerable.Range(45, 60), Minutes(second));
        Assert.Equal([0, 1, 2], Minutes(third));
    }

    private static IEnumerable<int> Minutes(WindowResults results) => Enumerable.Range(0, results.Rows.Batch.RowCount)
        .Select(row => int.Parse(results.Rows.Batch.GetText(row, 1)!, System.Globalization.CultureInfo.InvariantCulture));

    private WindowResults Write(IEnumerable<int> minutes, WriteMode mode, WindowResults? before)
    {
        var rows = minutes.Select(minute => $"2026-01-01 {minute / 60:00}:{minute % 60:00}:00,{minute}\n");
        Lake.Write("raw/windows.csv", $"window_start,minute\n{string.Concat(rows)}");
        new LoadJob(new() { Source = "raw/windows.csv", Target = "gold/windows", Mode = mode }, Lake.Resolver).Run();
        return WindowResults.Read(Lake["gold/windows"], before, default);
    }
}
