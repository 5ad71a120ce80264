using System.Collections.Concurrent;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Streams;
using IngestStudio.Tests.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace IngestStudio.Tests.Streams;

public sealed class StreamServiceTests : StreamTest
{
    [Fact]
    public async Task A_running_stream_restarts_with_the_server_and_a_paused_one_stays_paused()
    {
        await using (var first = await StartStreamAsync())
        {
            // It holds none of the load slots, of which this server has one.
            await first.WaitAsync(await first.LoadAsync("raw/orders.csv", "bronze/orders"), RunState.Succeeded);
        }

        Drop("b.csv", "id,item\n3,mat\n");
        await using (var second = await StartAsync())
        {
            await UntilRowsAsync(second, 3);
            Assert.Equal(StreamState.Paused, (await StreamsOf(second).PauseAsync("inbox")).State);
            Drop("c.csv", "id,item\n4,lamp\n");
        }

        await using var third = await StartAsync();
        var paused = await UntilRowsAsync(third, 3);
        Assert.Equal(StreamState.Paused, paused.State);
        await StreamsOf(third).StartAsync("INBOX");
        await UntilRowsAsync(third, 4);
        Assert.Equal(["1", "2", "3", "4"], LoadedIds);
    }

    [Fact]
    public async Task A_reset_reads_everything_again_and_can_empty_the_table()
    {
        Drop("a.csv", "id,item\n1,tent\n9,bad,row\n2,mug\n");
        await using var studio = await StartStreamAsync();
        var streams = StreamsOf(studio);

        Assert.Equal(StreamState.Running, (await streams.ResetAsync("inbox", emptyTable: false)).State);
        await UntilRowsAsync(studio, 2);
        Assert.Equal(["1", "1", "2", "2"], LoadedIds);
        Assert.Single(await streams.ReadRowsAsync("inbox", AsideRows.Rejects, null, 0, 10));

        await streams.PauseAsync("inbox");
        var emptied = await streams.ResetAsync("inbox", emptyTable: true);
        Assert.Equal((StreamState.Paused, 0), (emptied.State, emptied.Progress.RowsLoaded));
        Assert.Empty(LoadedIds);
    }

    [Fact]
    public async Task Of_two_servers_one_runs_the_stream_and_the_other_shows_it_and_takes_over()
    {
        await using var standby = await StartStandbyAsync();

        Drop("c.csv", "id,item\n4,lamp\n");
        await UntilAsync(standby, stream => stream is { RunsElsewhere: false, Progress.RowsLoaded: 4 });
        Assert.Equal(["1", "2", "3", "4"], LoadedIds);

        await using var third = await StartAsync();
        await StreamsOf(third).ResetAsync("inbox", emptyTable: true);
        await UntilRowsAsync(third, 4);
        await StreamsOf(third).PauseAsync("inbox");
        await UntilAsync(standby, stream => stream.State == StreamState.Paused);
        Assert.Equal(["1", "2", "3", "4"], LoadedIds);

        async Task<TestStudio> StartStandbyAsync()
        {
            await using var owner = await StartStreamAsync();
            var other = await StartAsync();
            await UntilAsync(other, stream => stream.RunsElsewhere);
            Drop("b.csv", "id,item\n3,mat\n");
            Assert.True((await UntilRowsAsync(other, 3)).RunsElsewhere);
            return other;
        }
    }

    [Fact]
    public async Task A_stream_follows_edits_saved_read_choices_a_rename_and_its_deletion()
    {
        await using var studio = await StartStreamAsync();
        var filtered = Inbox with { Load = Inbox.Load with { Steps = [new(StepKind.Filter) { Expression = "id <> 3" }] } };

        BookOf(studio).Save(filtered with { Name = "post" }, "inbox");
        studio.Services.GetRequiredService<ReadRules>().Save(LakePath.Parse("raw/inbox/b.csv"), new() { SkipRows = 2 });
        Assert.Equal(["post"], (await StreamsOf(studio).ListAsync()).Select(stream => stream.Name));
        await studio.Services.GetRequiredService<StreamKeeper>().Align().Single().Ready;
        Drop("b.csv", "id,item\n8,draft\nid,item\n3,mat\n4,lamp\n");

        Assert.Contains("b.csv", Assert.Single((await UntilRowsAsync(studio, 3, "post")).Notices));
        Assert.Equal(["1", "2", "4"], LoadedIds);

        BookOf(studio).Delete("post");
        Assert.Empty(await StreamsOf(studio).ListAsync());
        BookOf(studio).Save(Inbox, null);

        // A reset needs the lock, so the deleted stream has let go.
        Assert.Equal(StreamState.NotStarted, (await StreamsOf(studio).ResetAsync("inbox", emptyTable: false)).State);
    }

    [Fact]
    public async Task A_stream_that_fails_calls_the_webhook_once_and_stays_failed_until_it_is_resumed()
    {
        var (builder, calls) = (WebApplication.CreateSlimBuilder(), new ConcurrentQueue<string>());
        builder.WebHost.UseUrls(TestStudio.AnyPort);
        builder.Logging.ClearProviders();
        await using var listener = builder.Build();
        listener.MapPost("/hook", async (HttpRequest request) => calls.Enqueue($"{await request.ReadFromJsonAsync<object>()}"));
        await listener.StartAsync();
        var strict = Inbox.Load with { Stream = Inbox.Load.Stream! with { NewColumns = NewColumnPolicy.Fail } };
        await using (var first = await StartStreamAsync(Inbox with { Load = strict, Webhook = $"{listener.Urls.First()}/hook" }))
        {
            Drop("b.csv", "id,item,colour\n3,mat,red\n");
            await UntilAsync(first, stream => stream.WebhookOutcome == "The webhook was called.");
        }

        await using var studio = await StartAsync();
        var failed = await StreamsOf(studio).GetAsync("inbox");
        Assert.Equal(StreamState.Failed, failed.State);
        Assert.Contains("colour", failed.Error);

        BookOf(studio).Save(Inbox, "inbox");
        await StreamsOf(studio).StartAsync("inbox");
        await UntilRowsAsync(studio, 3);
        Assert.Contains("colour", Assert.Single(calls));
    }

    [Fact]
    public async Task A_watching_load_has_no_schedule_no_forerunner_and_no_followers()
    {
        await using var studio = await StartAsync();
        var book = BookOf(studio);
        book.Save(Inbox, null);
        book.Save(Orders, null);
        book.Save(Orders with { Name = "next", After = "orders" }, null);

        Assert.All(
            [
                Inbox with { Schedule = new() { Cron = "0 6 * * *" } }, Inbox with { After = "orders" },
                Orders with { After = "INBOX" }, Inbox with { Name = "orders" },
            ],
            load => Assert.Contains("watches", Assert.Throws<OptionException>(() => book.Save(load, load.Name)).Message));
    }

    [Fact]
    public async Task A_database_from_before_streams_opens_whole()
    {
        var run = Guid.NewGuid();
        await using (var old = StateDatabase.Of(Home.Root).CreateDbContext())
        {
            await old.Database.MigrateAsync("20261220072626_SavedLoads");
            await old.Database.ExecuteSqlAsync(
                $"INSERT INTO SavedLoads (Lake, Name, Document, LastRun) VALUES ({Lake.Root}, 'orders', {Orders.ToJson()}, {run})");
        }

        await using var studio = await StartStreamAsync();

        var kept = BookOf(studio).Get("orders");
        Assert.Equal((Orders.ToJson(), run), (kept.Load.ToJson(), kept.Record.LastRun));

        // Each query names every column of the model, so it fails if the migrations have left one out.
        await using var db = await studio.Services.GetRequiredService<IDbContextFactory<StudioDb>>().CreateDbContextAsync();
        Assert.All<IEnumerable<object>>([db.Runs, db.Choices, db.Recipes, db.Connections, db.Documents, db.Queries], Assert.Empty);
    }
}
