using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Windows;

public sealed class EventTimeStateTests : EventTimeTest
{
    private static readonly Schema Events = new([new("at", DataType.Timestamp), new("id", DataType.Long)]);
    private static readonly EventTimeOptions ById = Timed with { DeduplicateBy = ["id"], Window = Minutes with { GroupBy = ["id"] } };

    [Theory]
    [InlineData("2024-03-01T10:00:00.1234567+01:00", "2024-03-01 09:00:00.123456")]
    [InlineData("2024-03-01T10:00:00.123456789Z", "2024-03-01 10:00:00.123456")]
    [InlineData("1 Mar 2024", "2024-03-01 00:00:00")]
    [InlineData("1709287200", "2024-03-01 10:00:00")]
    [InlineData("1709287200123", "2024-03-01 10:00:00.123")]
    [InlineData("1709287200123456789", "2024-03-01 10:00:00.123456")]
    [InlineData("20240301", null)]
    [InlineData("20240301100000", null)]
    [InlineData("01/03/2024", null)]
    [InlineData("", null)]
    public void Text_is_a_time_only_if_it_can_be_told_without_guessing(string text, string? expected)
    {
        var vector = new BytesVector(DataType.Text);
        vector.Append(text);

        Assert.Equal(expected, EventClock.TryRead(vector, 0, out var time) ? ValueText.FormatTimestamp(time) : null);
    }

    [Theory]
    [InlineData("2024-03-01", "date", "2024-03-01 00:00:00")]
    [InlineData("1709287200250", "long", "2024-03-01 10:00:00.25")]
    [InlineData("1709287200.25", "decimal(18,2)", "2024-03-01 10:00:00.25")]
    [InlineData("1709287200.25", "decimal(38,20)", "2024-03-01 10:00:00.25")]
    [InlineData("1709287200.25", "double", "2024-03-01 10:00:00.25")]
    public void Dates_and_numbers_are_times(string text, string type, string expected)
    {
        var file = Lake.Write("a.csv", $"at,n\n{text},1\n");
        var rows = Preview.Read(LakeData.Open(file, new ReadOptions { Schema = $"at {type}, n long" })).Batch;

        Assert.True(EventClock.TryRead(rows.Vectors[0], 0, out var time));
        Assert.Equal(expected, ValueText.FormatTimestamp(time));
    }

    [Fact]
    public void The_watermark_bounds_the_state()
    {
        var state = new EventTimeState(ById) { MostGroups = 130, MostKeys = 130 };

        var sizes = Enumerable.Range(0, 200).Select(minute => Saved(state = After(state, minute)).Length).ToList();

        Assert.Equal(60, state.Seen.Count);
        Assert.Equal(sizes[1], sizes.Max());
    }

    [Theory]
    [InlineData(100, 1000, "Complete output never closes a window")]
    [InlineData(1000, 50, "more than 50 keys")]
    public void Past_a_limit_the_error_says_what_to_do(int groups, int keys, string advice)
    {
        var options = ById with { Window = ById.Window! with { Output = WindowOutput.Complete } };
        var state = new EventTimeState(options) { MostGroups = groups, MostKeys = keys };

        Assert.Contains(advice, Assert.Throws<LoadException>(() => After(After(state, 0), 1)).Message);
    }

    [Fact]
    public void Damaged_state_is_refused()
    {
        var bytes = Saved(After(new EventTimeState(ById), 0));
        var cut = bytes[..^20];
        bytes[^20] ^= 1;

        Assert.All([bytes, cut], damaged => Assert.Contains(
            "damaged", Assert.Throws<LoadException>(() => EventTimeState.Restore(ById, new MemoryStream(damaged))).Message));
    }

    [Fact]
    public void Nothing_is_allocated_per_row()
    {
        var window = Minutes with { SlideSeconds = 20, GroupBy = ["id"], Aggregates = [new(WindowFunction.Avg, "id")] };
        var options = Timed with { Window = window };
        var rows = Batch(Enumerable.Range(0, 200_000).Select(i => (i * 100L, i % 5L)));
        Apply(new EventTimeState(options), rows);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Apply(new EventTimeState(options), rows);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, rows.RowCount * 8);
    }

    private static byte[] Saved(EventTimeState state)
    {
        using var bytes = new MemoryStream();
        state.Save(bytes);
        return bytes.ToArray();
    }

    private static ColumnBatch Batch(IEnumerable<(long Micros, long Id)> events)
    {
        var batch = new ColumnBatch(Events);
        foreach (var (micros, id) in events)
        {
            ((FixedVector<long>)batch.Vectors[0]).Append(micros);
            ((FixedVector<long>)batch.Vectors[1]).Append(id);
            batch.RowCount++;
        }

        return batch;
    }

    /// <summary>An event with a new id in each second of the minute.</summary>
    private EventTimeState After(EventTimeState state, int minute) =>
        Apply(state, Batch(Enumerable.Range(minute * 60, 60).Select(second => (second * 1_000_000L, (long)second))));

    private EventTimeState Apply(EventTimeState state, ColumnBatch rows)
    {
        using var late = new LateRows(Lake["gold/t"], Guid.Empty);
        var pass = new EventTimePass(state, Events, new WindowLayout(state.Options.Window!, Events), late, DateTimeOffset.UtcNow);
        pass.Apply(new StepScope("events", new Slice(0, 0, 0, 0), new ReadContext(_ => { })), rows, 0);
        return pass.NextState();
    }
}
