using IngestStudio.Lake;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Streams;

public sealed class TopicOffsetTests : TopicTest
{
    private static readonly LoadDefinition Lossy = Events with { Stream = new() { AllowDataLoss = true } };

    [Fact]
    public void EachRunTakesWhatIsNewInCappedBatchesAndCommitsNoOffset()
    {
        const short Fetch = 1, OffsetCommit = 8, JoinGroup = 11;
        var load = Events with { Stream = new() { MaxEventsPerBatch = 2 } };
        SendIds(0, 1, 2, 3);
        SendIds(1, 4, 5);

        var requests = Broker.RequestsDuring(() => Assert.Equal(2, Drain(load).Version));
        Assert.True(Drain(load).HadNothingNew);
        SendIds(1, 6);

        Assert.Equal(1, Drain(load).RowsLoaded);
        Assert.Equal("1 2 3 4 5 6", Rows);
        Assert.Equal([Fetch], requests.Intersect([Fetch, OffsetCommit, JoinGroup]));
    }

    [Fact]
    public void LatestMeansTheFirstStartEvenIfNothingCameThen()
    {
        var load = Events with { Stream = new() { StartAt = "latest" } };
        SendIds(0, 1);
        Assert.True(Drain(load).HadNothingNew);
        SendIds(0, 2);
        Drain(load);

        Assert.Equal("2", Rows);
    }

    [Fact]
    public void ATimeStartsEachPartitionAtItsFirstEventSince()
    {
        var eight = new DateTimeOffset(2026, 3, 1, 8, 0, 0, TimeSpan.Zero);
        foreach (var minute in Enumerable.Range(-3, 5))
            Broker.Send(Topic, 0, [System.Text.Encoding.UTF8.GetBytes($$"""{"id":{{minute}}}""")], eight.AddMinutes(minute));
        Broker.Send(Topic, 1, [[.. """{"id":-9}"""u8]], eight.AddDays(-1));

        Drain(Events with { Stream = new() { StartAt = "2026-03-01T08:00Z" } });

        Assert.Equal("0 1", Rows);
    }

    [Fact]
    public void TransactionMarkersAreNotWaitedFor()
    {
        Broker.SendInTransaction(Topic, 0, """{"id":1}""");
        Broker.SendInTransaction(Topic, 0, """{"id":2}""");

        Drain(Events with { Stream = new() { EventColumns = true } });

        Assert.Equal(["1@0", "2@2"], Loaded.Cells.Select(row => $"{row[0]}@{row[2]}"));
        Assert.Equal(0, StreamJob.ReadProgress(Events, Resolver).Backlog);
    }

    [Fact]
    public void APartitionThatTheCheckpointLacksIsReadFromItsBeginning()
    {
        SendIds(0, 1, 2);
        SendIds(1, 3, 4);
        using var source = TopicSource.Open(Events with { Stream = new() { StartAt = "latest" } }, Resolver, At(2), default);

        Assert.Equal([new OffsetRange(1, 0, 2)], source.Next(default)!.Offsets);
    }

    [Fact]
    public void ARecordedPlanIsTakenExactlyWhateverHasComeSince()
    {
        SendIds(0, 1, 2, 3, 4);
        SendIds(1, 5);
        using var source = TopicSource.Open(Events, Resolver, At(1, 0), default);
        var batches = new List<string>();

        source.Take(new BatchPlan { Offsets = [new(0, 1, 3)] }, Note, default);
        source.Take(source.Next(default)!, Note, default);

        Assert.Equal(["2 3", "4 5"], batches);
        bool Note(BatchInput input)
        {
            batches.Add(string.Join(' ', Table.Of(input.Rows).Rows.Order()));
            return true;
        }
    }

    [Fact]
    public void ExpiredEventsAreAnErrorUntilTheLossIsAllowed()
    {
        SendIds(0, 1);
        Drain(Events);
        SendIds(0, 2, 3);
        SendIds(0, 4);
        Broker.Expire(Topic, 0, before: 3);

        var error = Assert.ThrowsAny<StudioException>(() => Drain(Events));
        Assert.StartsWith("topic:test/events: 2 events have expired unread: the load is at offset 1 of partition 0", error.Message);
        Assert.False(error.IsPassing);

        Assert.Contains("2 events have expired", Assert.Single(Drain(Lossy).Warnings));
        Assert.Equal("1 4", Rows);
        Assert.True(Drain(Events).HadNothingNew);
    }

    [Fact]
    public void ATopicThatWasMadeAnewIsAnErrorUntilTheLossIsAllowed()
    {
        SendIds(0, 1);
        SendIds(1, 2, 3);
        Drain(Events);
        Remake(partitions: 1);
        SendIds(0, 4, 5);

        Assert.Contains("made anew", Assert.ThrowsAny<StudioException>(() => Drain(Events)).Message);
        Assert.Contains("made anew", Assert.Single(Drain(Lossy).Warnings));
        Assert.True(Drain(Lossy).HadNothingNew);
        Assert.Equal("1 2 3 4 5", Rows);
    }

    [Fact]
    public void ATopicThatWasMadeAnewAndFilledPastTheCheckpointIsKnownByItsEvents()
    {
        SendIds(1, 1, 2);
        Drain(Events);
        Remake(partitions: 2);
        SendIds(1, 3, 4, 5);

        Assert.Contains(
            "made anew or cut back: offset 1 of partition 1 holds another event",
            Assert.ThrowsAny<StudioException>(() => Drain(Events)).Message);
        Assert.Contains("made anew", Assert.Single(Drain(Lossy).Warnings));
        Assert.True(Drain(Events).HadNothingNew);
        Assert.Equal("1 2 3 4 5", Rows);
    }

    [Fact]
    public void APartitionThatAppearsWhileTheLoadRunsIsReadFromItsBeginning()
    {
        SendIds(0, 1, 2);

        // A mock topic cannot grow, so between two batches a wider one with the same events takes its place.
        using var stream = new RunningStream(Events, Resolver, afterFirstBatch: () =>
        {
            Remake(partitions: 3);
            SendIds(0, 1, 2, 3);
            SendIds(2, 4, 5);
        });

        stream.Until(progress => progress.RowsLoaded >= 5);
        Assert.Equal("1 2 3 4 5", Rows);
    }

    [Fact]
    public void AWatchingLoadWaitsOutAnOutage()
    {
        SendIds(0, 1);
        using var stream = new RunningStream(Events, Resolver);
        stream.Until(progress => progress.RowsLoaded == 1);

        Broker.Stop();
        stream.Until(progress => progress.Trouble?.StartsWith("topic:test/events: no broker answers", StringComparison.Ordinal) == true);
        Broker.Start();
        SendIds(1, 2);

        stream.Until(progress => progress is { RowsLoaded: 2, Trouble: null });
        Assert.Equal("1 2", Rows);
    }

    private static Checkpoint At(params long[] offsets) =>
        new() { Offsets = offsets.Index().ToDictionary(partition => partition.Index, partition => partition.Item) };

    private void Remake(int partitions)
    {
        Broker.DeleteTopic(Topic);
        Broker.CreateTopic(Topic, partitions);
    }
}
