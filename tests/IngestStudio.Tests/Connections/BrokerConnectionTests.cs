using IngestStudio.Connections;
using IngestStudio.Demo;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Tests.Commands;
using IngestStudio.Topics;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Connections;

public sealed class BrokerConnectionTests : IDisposable
{
    private readonly TempLake _lake = new();

    private StudioOptions Options => new() { Lake = _lake.Root, Home = _lake.PathOf(".home"), Urls = "http://127.0.0.1:0" };

    public void Dispose() => _lake.Dispose();

    [Fact]
    public async Task A_command_reads_a_topic_through_a_saved_connection_and_the_server_through_nothing_else()
    {
        using var broker = new TestBroker();
        broker.CreateTopic("orders");
        broker.Send("orders", 0, """{"id":1}""");
        await using var app = StudioApp.Build(Options);
        await app.StartAsync();
        app.Services.GetRequiredService<ConnectionBook>().Save(SavedConnection.Of("bus", new KafkaSettings(broker.Servers)), null);

        var run = await CommandRun.OfAsync(_lake, "load", "topic:bus/orders", "t", "--json");

        Assert.Equal((0, "", 1), (run.Exit, run.Error, run.Json[0].GetProperty("rowsLoaded").GetInt32()));
        var direct = new LoadDefinition { Source = $"kafka://{broker.Servers}/orders", Target = "raw/t" };
        var resolver = app.Services.GetRequiredService<StudioLake>().Resolver;
        Assert.Contains("saved connection", Assert.Throws<RunException>(() => DefinitionCheck.OfAddresses(direct, resolver)).Message);
        Assert.Contains("saved connection", Assert.Throws<TopicException>(() => new LoadJob(direct, resolver).Plan()).Message);
    }

    [Fact]
    public async Task A_brokers_secret_is_sealed_and_is_not_sent_to_other_servers()
    {
        await using var app = StudioApp.Build(Options);
        await app.StartAsync();
        var (book, table) = (app.Services.GetRequiredService<ConnectionBook>(), app.Services.GetRequiredService<ConnectionTable>());
        var settings = new KafkaSettings("127.0.0.1:1", UsesTls: true, KafkaSignIn.Plain, "ada");
        Assert.Throws<OptionException>(() => book.Save(SavedConnection.Of("bus", settings), null));
        book.Save(SavedConnection.Of("bus", settings), "s3cret");

        Assert.Equal("s3cret", table.FindBroker(new TopicAddress("bus", null)).Config.SaslPassword);
        Assert.DoesNotContain(table.Read(), record => $"{record.Document}{record.SealedSecret}".Contains("s3cret"));
        Assert.All([settings with { Servers = "127.0.0.1:2" }, settings with { UsesTls = false }], moved => Assert.Throws<OptionException>(
            () => book.Save(SavedConnection.Of("bus", moved) with { HasStoredSecret = true }, null, replaces: true)));
    }

    [Fact]
    public void The_demo_stream_goes_on_where_it_stood_after_a_restart()
    {
        LoadResult Drain(int sendings)
        {
            using var demo = new DemoBroker(_lake.Root, TimeProvider.System);
            for (var i = 0; i < sendings; i++)
                demo.SendSamples();
            var resolver = new ConnectedResolver(_lake.Resolver, _lake.Root) { Demo = demo };
            return new LoadJob(DemoStreams.Raw.Load with { Watch = false }, resolver).Run();
        }

        Assert.Equal(1199, Drain(sendings: 1).RowsLoaded);
        Assert.True(Drain(sendings: 0).HadNothingNew);
        var later = Drain(sendings: 2);

        Assert.Equal((398, 2), (later.RowsLoaded, later.RowsRejected));
        Assert.Empty(later.Warnings);
        Assert.Equal(["1597|1597"], Chdb.Read(_lake.PathOf("bronze/transactions_raw"), "count(), uniqExact(transactionId)").Lines);
    }
}
