using IngestStudio.Loads;
using IngestStudio.Runs;

namespace IngestStudio.Tests.Server;

public sealed class RateMeterTests
{
    private readonly RateMeter _meter = new();
    private LoadRun _run = new() { Id = Guid.Empty, Definition = new() { Source = "a", Target = "b" }, User = "test", CreatedAt = default };

    [Fact]
    public void Rate_and_time_left_follow_the_last_seconds()
    {
        for (var second = 1; second <= 10; second++)
            Read(second, rows: second * 100);
        Assert.Equal((100, 1000, 90), (_run.RowsPerSecond, _run.BytesPerSecond, _run.SecondsLeft));

        for (var second = 11; second <= 15; second++)
            Read(second, rows: 1000 + ((second - 10) * 400));

        Assert.Equal((400, 17.5), (_run.RowsPerSecond, _run.SecondsLeft));
        Assert.Equal(200, _meter.Average(_run).RowsPerSecond);
    }

    [Fact]
    public void A_stalled_load_has_no_estimate_and_one_that_starts_over_no_negative_rate()
    {
        for (var second = 1; second <= 6; second++)
            Read(second, rows: 500);
        Assert.Null(_run.SecondsLeft);

        Read(7, rows: 0);

        Assert.Equal([500, 250, 167, 0, 0, 0, 0], _run.RateHistory.Select(point => point.RowsPerSecond));
    }

    [Fact]
    public void The_history_of_a_long_run_stays_short_and_spans_all_of_it()
    {
        for (var second = 1; second <= 9000; second++)
            Read(second, rows: second);

        Assert.InRange(_run.RateHistory.Count, RateMeter.MaxPoints / 2, RateMeter.MaxPoints);
        Assert.InRange(_run.RateHistory[0].Seconds, 1, 900);
        Assert.InRange(_run.RateHistory[^1].Seconds, 8700, 9000);
        Assert.All(_run.RateHistory, point => Assert.Equal(1, point.RowsPerSecond));
    }

    private void Read(int second, long rows) =>
        _run = _meter.Record(_run, new LoadProgress(LoadPhase.Reading, rows * 10, 100_000, rows, 0), TimeSpan.FromSeconds(second));
}
