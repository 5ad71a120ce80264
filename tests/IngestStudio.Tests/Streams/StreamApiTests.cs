using System.Net;
using System.Net.Http.Json;
using IngestStudio.Loads;
using IngestStudio.Streams;
using IngestStudio.Tests.Server;
using Microsoft.AspNetCore.SignalR.Client;

namespace IngestStudio.Tests.Streams;

public sealed class StreamApiTests : StreamTest
{
    [Fact]
    public async Task A_stream_is_started_followed_paused_and_reset_over_http_and_the_hub()
    {
        await using var studio = await StartAsync();
        (await studio.Http.PutAsJsonAsync("/api/saved-loads/inbox", Inbox, LoadDefinition.Json)).EnsureSuccessStatusCode();
        await using var hub = await studio.ConnectAsync();
        await using var updates = hub.StreamAsync<StreamUpdate>("WatchStreams", studio.Patience).GetAsyncEnumerator();
        await updates.MoveNextAsync();
        Assert.Equal((true, StreamState.NotStarted), (updates.Current.IsSnapshot, Assert.Single(updates.Current.Streams).State));

        Assert.Equal(StreamState.Running, (await PostAsync(studio, "/api/saved-loads/inbox/run")).State);
        await HearAsync(stream => stream.Progress.RowsLoaded == 2);
        Assert.Equal(StreamState.Paused, (await PostAsync(studio, "/api/streams/inbox/pause")).State);
        Assert.Equal(2, Assert.Single(await studio.GetAsync<StreamStatus[]>("/api/streams")).Progress.RowsLoaded);
        await PostAsync(studio, "/api/streams/inbox/reset?emptyTable=true");
        Assert.Empty(LoadedIds);
        Assert.Equal(StreamState.Running, (await PostAsync(studio, "/api/streams/inbox/start")).State);
        await studio.Http.DeleteAsync("/api/saved-loads/inbox");
        await HearAsync(stream => stream.State == StreamState.Deleted);

        async Task HearAsync(Func<StreamStatus, bool> holds)
        {
            do
            {
                Assert.True(await updates.MoveNextAsync());
                Assert.False(updates.Current.IsSnapshot);
            }
            while (!updates.Current.Streams.Any(holds));
        }
    }

    [Fact]
    public async Task Rejected_and_late_rows_are_listed_newest_batch_first_without_those_of_other_loads()
    {
        Drop("a.csv", "id,at\n1,2026-01-01 10:00:00\n7,first,bad\n2,2026-01-01 12:00:00\n");
        var stream = Inbox.Load.Stream! with { EventTime = new() { Column = "at", DelaySeconds = 60, DeduplicateBy = ["id"] } };
        await using var studio = await StartStreamAsync(Inbox with { Load = Inbox.Load with { Stream = stream } });
        Drop("b.csv", "id,at\n3,2026-01-01 12:01:00\n8,second,bad\n4,2026-01-01 09:00:00\n");
        var first = (await UntilRowsAsync(studio, 3)).Progress.RecentBatches[0];
        Lake.Write("raw/other.csv", "id,at\n5,2026-01-01 10:00:00\n9,other,bad\n6,2026-01-01 12:00:00\n");
        var other = new LoadJob(new() { Source = "raw/other.csv", Target = "bronze/inbox", Mode = WriteMode.Append }, Lake.Resolver).Run();

        Assert.Equal(1, other.RowsRejected);
        Assert.Equal(["8,second,bad", "7,first,bad"], await TextsAsync("rejects"));
        Assert.Equal(["7,first,bad"], await TextsAsync("rejects?offset=1&limit=1"));
        Assert.Equal(["7,first,bad"], await TextsAsync($"rejects?batch={first.Id}"));
        Assert.Contains("09:00:00", Assert.Single(await TextsAsync("late")));
        Assert.Empty(await TextsAsync($"late?batch={first.Id}"));

        async Task<IEnumerable<string>> TextsAsync(string route) =>
            (await studio.GetAsync<RejectedRow[]>($"/api/streams/inbox/{route}")).Select(row => row.RawText);
    }

    [Fact]
    public async Task Refusals_say_why()
    {
        await using var studio = await StartAsync();
        BookOf(studio).Save(Orders, null);
        BookOf(studio).Save(Inbox, null);

        await RefusedAsync(studio.Http.PostAsJsonAsync("/api/loads", Inbox.Load, LoadDefinition.Json), 400, "/api/streams/NAME/start");
        await RefusedAsync(studio.Http.PostAsync("/api/streams/orders/start", null), 404, "does not watch");
        await RefusedAsync(studio.Http.GetAsync("/api/streams/nothing"), 404, "nothing");
        await RefusedAsync(studio.Http.GetAsync("/api/streams/inbox/late?limit=0"), 400, "limit");
        Assert.Contains("/api/streams/{name}/reset", await studio.Http.GetStringAsync("/api/openapi.json"));

        static async Task RefusedAsync(Task<HttpResponseMessage> request, int status, string cause)
        {
            using var response = await request;
            Assert.Equal((HttpStatusCode)status, response.StatusCode);
            Assert.Contains(cause, await response.Content.ReadAsStringAsync());
        }
    }

    private static async Task<StreamStatus> PostAsync(TestStudio studio, string url)
    {
        using var response = await studio.Http.PostAsync(url, null);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<StreamStatus>(LoadDefinition.Json))!;
    }
}
