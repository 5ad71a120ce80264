using IngestStudio.Connections;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Streams;
using IngestStudio.Tests.Develop;

namespace IngestStudio.Tests.Compatibility;

/// <summary>Today's loads go on from what each release left in and beside its tables.</summary>
public sealed class StoredTableTests
{
    public static TheoryData<string> Releases => [.. Sample.Releases];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_folder_stream_that_died_before_a_commit_resumes_from_a_Delta_checkpoint_and_loads_no_file_twice(string release)
    {
        await using var sample = Sample.Restore(release);
        var table = sample.Lake.PathOf("bronze/inbox");
        var deadRun = Path.GetFileName(Directory.GetFiles($"{table}/_loads", "*.run").Single()).Split('.')[0];
        Assert.Single(Directory.GetFiles(table, $"*{deadRun}*.parquet"));
        foreach (var commit in Directory.GetFiles($"{table}/_delta_log", "0000000000000000000?.json"))
            File.Delete(commit);

        // It is older than the file in the recorded plan, and so would go first if the plan were not read.
        sample.Lake.Write("raw/inbox/00.csv", "id\n13\n");
        Sample.DateFiles(sample.Lake);
        var streams = (await sample.StartAsync()).Studio.Get<StreamService>();
        Assert.Equal(StreamState.Paused, (await streams.GetAsync("inbox")).State);

        await streams.StartAsync("inbox");

        var stream = await streams.WatchAsync("inbox", sample.Studio.Patience)
            .FirstAsync(now => now.Progress.Batches >= 13 || now.Error is not null);
        await streams.PauseAsync("inbox");
        Assert.Equal((null, 13, 0), (stream.Error, stream.Progress.RowsLoaded, stream.Progress.Changed.Count));
        Assert.True(Sample.CatchUp(sample.Studio, "inbox").HadNothingNew);
        Assert.Equal(Enumerable.Range(1, 13), sample.Rows("bronze/inbox").Select(int.Parse).Order());
        Assert.Contains("12", Table.Of(Delta.LakeData.Open(sample.Lake["bronze/inbox"], new() { Version = 11 })).Rows);
        Assert.DoesNotContain(Sample.FilesIn(table), file => file.Contains(deadRun));
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Topic_streams_go_on_from_their_offsets_into_a_table_and_into_a_database(string release)
    {
        using var broker = new TestBroker();
        SampleContent.SendEvents(broker);
        broker.Send("events", 1, """{"id":4}""");
        await using var sample = await Sample.Restore(release, broker.Servers).StartAsync();
        var shop = TestDatabase.Postgres(sample.Text("postgres/shop.sql"));
        sample.Studio.Connections.Save(SavedConnection.Of("shop", shop.Settings), TestDatabase.Password, replaces: true);

        var results = SampleContent.TopicLoads.Select(name => Sample.CatchUp(sample.Studio, name)).ToList();

        Assert.All(results, result => Assert.Equal((1, 1), (result.RowsRead, result.RowsLoaded)));
        Assert.Equal(["1", "2", "3", "4"], sample.Rows("bronze/events"));
        Assert.Equal(["4"], sample.Rows("bronze/events-from-now"));
        Assert.Equal(["(1)", "(2)", "(3)", "(4)"], shop.Rows("events"));
        Assert.Equal("not JSON", Assert.Single(await sample.Studio.GetAsync<RejectedRow[]>("/api/streams/events/rejects")).RawText);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Open_windows_seen_keys_the_watermark_and_late_rows_are_remembered(string release)
    {
        await using var sample = await Sample.Restore(release).StartAsync();
        Assert.Contains("09:00:00", Assert.Single(await sample.Studio.GetAsync<RejectedRow[]>("/api/streams/takings/late")).RawText);
        sample.Lake.Write("raw/tills/c.csv", """
            receipt,at,shop,amount
            3,2025-03-01 10:13:00,north,4.00
            5,2025-03-01 10:14:00,north,0.50
            6,2025-03-01 10:02:00,north,7.00
            7,2025-03-01 11:00:00,north,8.00
            """);
        Sample.DateFiles(sample.Lake);

        var result = Sample.CatchUp(sample.Studio, "takings");

        // Receipt 3 has been seen, and 6 is late.
        Assert.Equal((2, 2), (result.RowsLoaded, result.RowsFiltered));
        Assert.Equal(
            ["north|1|1.50|1.5|1.50|1.50", "north|3|6.75|2.25|0.50|4.00"], sample.Rows("gold/takings").Select(row => row.Split('|', 3)[2]));
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Quarantined_rows_are_listed_and_each_is_replayed_only_once(string release)
    {
        await using var sample = await Sample.Restore(release).StartAsync();
        var run = (await sample.Studio.Runs.ListAsync(new RunQuery())).Single(run => run.SavedLoad == "orders");
        var replay = new RejectReplay(run.Definition, sample.Lake.Resolver, run.Result!.Rejects!);

        var rejects = await sample.Studio.GetAsync<RejectedRow[]>($"/api/loads/{run.Id}/rejects");
        var again = Assert.Throws<LoadException>(() => replay.Run([new(0, "3,stove,42.00,north")]));
        replay.Run([new(1, "5,lamp,22.49,north")]);

        Assert.Equal(new RejectedRow("raw/orders.csv", 4, 56, "too-many-fields", rejects[0].Reason, "3,stove,42.00,north,x"), rejects[0]);
        Assert.Contains("replayed already", again.Message);
        Assert.Equal(["1", "2", "3", "4", "5"], sample.Rows("bronze/orders").Select(row => row.Split('|')[0]));
    }
}
