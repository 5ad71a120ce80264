using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Tests.Streams;

namespace IngestStudio.Loads.Tests.Windows;

public sealed class TopicWindowTests : TopicTest
{
    [Fact]
    public void The_events_of_all_partitions_share_windows_keys_and_watermark()
    {
        var window = new WindowOptions { SizeSeconds = 60, Aggregates = [new(WindowFunction.Sum, "id")] };
        var time = new EventTimeOptions { Column = "at", DelaySeconds = 0, DeduplicateBy = ["id"], Window = window };
        var load = Events with { Stream = new() { EventTime = time } };
        Broker.Send(Topic, 0, Event(1, "00:10"), Event(2, "00:20"));
        Broker.Send(Topic, 1, Event(2, "00:20"), Event(4, "01:00"));
        Assert.Equal("3", Table.Of(new LoadJob(load, Resolver).Plan().Output).Cells[0][2]);
        Assert.Equal((3, 0, 1), Counts(Drain(load)));

        Broker.Send(Topic, 1, "not json");
        Assert.Equal((0, 1, 0), Counts(Drain(load)));
        Broker.Send(Topic, 0, Event(8, "00:59"), Event(4, "01:00"), Event(16, "02:00"));
        Assert.Equal((1, 0, 2), Counts(Drain(load)));

        Assert.Equal(["3", "4"], Loaded.Cells.Select(row => row[2]).Order());
        Assert.Equal(1, StreamJob.ReadProgress(load, Resolver).RowsLate);
    }

    private static string Event(int id, string time) => $$"""{"id":{{id}},"at":"2024-03-01T10:{{time}}.0000001Z"}""";
}
