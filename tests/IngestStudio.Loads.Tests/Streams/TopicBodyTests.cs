using System.Text;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;

namespace IngestStudio.Loads.Tests.Streams;

public sealed class TopicBodyTests : TopicTest
{
    [Fact]
    public void EachMessageStandsAlone()
    {
        Broker.Send(Topic, 1,
        [
            [.. """{"id":1}"""u8], [.. """{"id":2,"open":"""u8], [.. "{\n  \"id\": 3\n}\n"u8], [], null,
            [.. "{\"id\":\""u8, 0xE9, .. "\"}"u8],
            [.. """[{"id":4}, {"id":5}]"""u8], [.. "{\"id\":6}\n{\"id\":7}"u8], [.. """[{"id":98},7]"""u8], [.. "[]"u8], [.. "42"u8],
            [.. "\uFEFF{\"id\":8}"u8], [0, 0, 0, 0, 0x9C, .. """{"id":9}"""u8], [.. """{"id":99} and more"""u8], [.. " \n"u8],
        ]);

        var result = Drain(Events);

        Assert.Equal("1 3 4 5 6 7 8 9", Rows);
        Assert.Equal((8, 7, 2), Counts(result));
        var rejects = Rejects(result);
        Assert.All(rejects, row => Assert.Equal("topic:test/events", row.File));
        Assert.Equal([1, 3, 5, 8, 10, 13, 14],
            rejects.Select(row => int.Parse(row.Reason["Partition 1, offset ".Length..].Split(':')[0], null)));
        Assert.Equal(["""{"id":2,"open":""", "", "{\"id\":\"\uFFFD\"}", """[{"id":98},7]""", "42"],
            rejects.Take(5).Select(row => row.RawText));
    }

    [Fact]
    public void EventColumnsSayWhereARowCameFromEvenIfTheBodyHasTheirNames()
    {
        var time = new DateTimeOffset(2026, 3, 1, 8, 0, 0, 250, TimeSpan.Zero);
        Broker.Send(Topic, 1, [[.. "oops"u8], [.. """[{"id":1,"_offset":"mine"},{"id":2}]"""u8]], time);
        var load = Events with { Stream = new() { EventColumns = true } };
        Drain(load);
        Broker.Send(Topic, 0, [[.. """{"id":3}"""u8]], time);
        Drain(load);

        Assert.Equal(
            ["1|mine|1|1|2026-03-01 08:00:00.250000", "2|NULL|1|1|2026-03-01 08:00:00.250000", "3|NULL|0|0|2026-03-01 08:00:00.250000"],
            Chdb.Read(Lake.PathOf("gold/t"), "id, _offset_2, _partition, _offset, _enqueued_time", "ORDER BY id").Lines);
    }

    [Fact]
    public void ADeclaredSchemaGivesItsColumnsBeforeAnyMessageHasThem()
    {
        var load = Events with { Read = new() { Schema = "id int not null, price decimal(9,2)" } };
        Assert.Equal(2, new LoadJob(load, Resolver).Plan().TableSchema.Count);
        Broker.Send(Topic, 0, "not json");
        Assert.Equal((0, 1, 0), Counts(Drain(load)));
        Broker.Send(Topic, 0, """{"price":1}""", """{"id":"x"}""", """{"id":1,"price":"2.5"}""");

        Assert.Equal((1, 2, 0), Counts(Drain(load)));
        Assert.Equal("1|2.50", Rows);
    }

    [Theory]
    [InlineData("""{"id":"two"}""")]
    [InlineData("""{"id":{"n":2}}""")]
    [InlineData("""{"id":2,"card":"none"}""")]
    [InlineData("""{"id":2,"card":[1]}""")]
    [InlineData("""{"id":2,"tags":{"a":1}}""")]
    [InlineData("""{"id":2,"id":3}""")]
    [InlineData("garbage")]
    public void AMessageThatBreaksTheKnownColumnsCostsOnlyItself(string odd)
    {
        const string Sound = """{"id":1,"card":{"last":"0042"},"tags":["a"]}""";
        Broker.Send(Topic, 0, Sound);
        Drain(Events);
        var columns = Loaded.Columns;

        Broker.Send(Topic, 0, odd);
        Assert.Equal((0, 1, 0), Counts(Drain(Events)));
        Broker.Send(Topic, 0, odd, Sound);
        Assert.Equal((1, 1, 0), Counts(Drain(Events)));
        Assert.Equal(columns, Loaded.Columns);
    }

    [Fact]
    public void ARowThatAStepRejectsNamesItsOffset()
    {
        Broker.Send(Topic, 1, """{"id":"1"}""", """{"id":"2"}""", """{"id":"three"}""");
        var load = Events with
        {
            Steps = [new(StepKind.Filter) { Expression = "id <> '1'" }, new(StepKind.Cast) { Column = "id", Type = "int" }],
        };

        Assert.StartsWith("Partition 1, offset 2: ", Assert.Single(Rejects(Drain(load))).Reason);
    }

    [Fact]
    public void BadMessagesBeforeTheFirstGoodOneAreKept()
    {
        Broker.Send(Topic, 0, "hello", null, "world");
        Assert.Contains("none of the first 3 messages is a JSON object", Assert.ThrowsAny<StudioException>(() => Drain(Events)).Message);

        using var stream = new RunningStream(Events with { Stream = new() { MaxEventsPerBatch = 1 } }, Resolver);
        stream.Until(progress => progress.Backlog == 3);
        SendIds(0, 1);

        var done = stream.Until(progress => progress.RowsLoaded == 1);
        Assert.Equal((2, 1, 0), (done.RowsRejected, done.RowsFiltered, done.Backlog));
    }

    [Fact]
    public void SlicesGiveTheRowsInOrderWithATypeThatFitsTheLastOne()
    {
        var bodies = Enumerable.Range(0, 30_000).Select(i => $$"""{"id":{{i}},"pad":"0123456789abcdef"}""")
            .Append("""{"id":0.5,"late":true}""");
        var events = EventBuffer.Of(bodies.Select((body, i) => new TopicEvent(0, i, null, null, Encoding.UTF8.GetBytes(body))));

        var table = Table.Of(EventDataset.Open(new TopicAddress("c", "t"), events, ReadOptions.Detect, true, default), sliceBytes: 50_000);

        Assert.Equal(Enumerable.Range(0, 30_001).Select(i => $"{i}"), table.Cells.Select(row => row[4]));
        Assert.Equal("0.5|∅|true|0|30000|∅", table.Rows.Last());
    }
}
