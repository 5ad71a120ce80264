using System.Collections.Concurrent;
using System.Globalization;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Tests.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace IngestStudio.Tests.SavedLoads;

public sealed class SchedulingTests : SavedLoadTest
{
    private readonly SetClock _clock = new() { Now = Moment("2025-06-01T05:00Z") };

    [Theory]
    [InlineData("2025-03-29T12:00Z", "2025-03-30T03:00+02:00", "2025-03-31T02:30+02:00")]
    [InlineData("2025-10-25T12:00Z", "2025-10-26T02:30+02:00", "2025-10-27T02:30+01:00")]
    public void A_time_that_the_clocks_skip_or_repeat_runs_once(string now, string first, string second) => Assert.Equal(
        [Moment(first), Moment(second)], new Schedule { Cron = "30 2 * * *", TimeZone = "Europe/Berlin" }.TimesAfter(Moment(now)).Take(2));

    [Theory]
    [InlineData("daily", "UTC", "not a cron schedule")]
    [InlineData("0 0 30 2 *", "UTC", "never comes")]
    [InlineData("0 0 * * *", "Mars/Base", "no time zone")]
    public void A_wrong_schedule_is_explained(string cron, string zone, string reason) =>
        Assert.Contains(reason, Assert.Throws<OptionException>(new Schedule { Cron = cron, TimeZone = zone }.Validate).Message);

    [Fact]
    public async Task A_load_runs_when_due_and_once_for_all_times_missed_while_the_server_was_down()
    {
        await using (var studio = await TestStudio.StartAsync(Lake, Home, clock: _clock))
        {
            BookOf(studio).Save(Orders with { Schedule = new() { Cron = "0 6 * * *" } }, null);
            await LookAsync(studio);
            Assert.Empty(await studio.Runs.ListAsync(new()));
            _clock.Now = Moment("2025-06-01T06:00Z");
            await LookAsync(studio);
            Assert.Equal(RunTrigger.Schedule, (await EndOfAsync(studio, "orders")).Trigger);
        }

        _clock.Now = Moment("2025-06-05T12:00Z");
        await using var again = await TestStudio.StartAsync(Lake, Home, clock: _clock);
        await LookAsync(again);
        Assert.Equal([RunTrigger.MissedSchedule, RunTrigger.Schedule], (await again.Runs.ListAsync(new())).Select(run => run.Trigger));
        Assert.Equal(Moment("2025-06-06T06:00Z"), BookOf(again).Get("orders").DueAt);
    }

    [Fact]
    public async Task A_load_never_overlaps_itself_and_its_success_starts_the_next()
    {
        await using var studio = await StartAsync();
        var book = BookOf(studio);
        book.Save(Orders, null);
        book.Save(new() { Name = "next", After = "ORDERS", Load = new() { Source = "bronze/orders", Target = "silver/orders" } }, null);
        Assert.Contains("orders after next after orders",
            Assert.Throws<OptionException>(() => book.Save(Orders with { After = "next" }, "orders")).Message);
        Assert.Throws<RunException>(() => book.Delete("orders"));
        book.Save(Orders with { Name = "first" }, "orders");

        studio.Store.Close();
        await studio.Runs.StartSavedAsync("first");
        Assert.Equal(RunFault.Conflict, (await Assert.ThrowsAsync<RunException>(() => studio.Runs.StartSavedAsync("first"))).Fault);
        studio.Store.Open();

        var next = await EndOfAsync(studio, "next");
        Assert.Equal((RunTrigger.AfterLoad, 4L), (next.Trigger, next.Result?.RowsLoaded));
    }

    [Theory]
    [InlineData(2, RunState.Succeeded)]
    [InlineData(1, RunState.Failed)]
    public async Task A_passing_fault_is_retried_with_growing_pauses(int retries, RunState outcome)
    {
        var options = new StudioOptions { Lake = Lake.Root, Home = Home.Root, Urls = TestStudio.AnyPort, Clock = _clock };
        var lake = new StudioLake("test", new FlakyStore(Lake.Store, faults: 2), IsDemo: false);
        await using var app = StudioApp.Build(options, services => services.AddSingleton(lake));
        await app.StartAsync();
        app.Services.GetRequiredService<SavedLoadBook>().Save(Orders with { Retries = new() { Count = retries } }, null);
        var runs = app.Services.GetRequiredService<RunService>();

        var run = await runs.WatchAsync((await runs.StartSavedAsync("orders")).Id, CancellationToken.None).LastAsync();

        Assert.Equal((outcome, retries), (run.State, run.Retries.Count));
        Assert.Equal(Enumerable.Range(1, retries).Select(retry => 30.0 * retry), _clock.Pauses.Select(pause => pause.TotalSeconds));
        await app.StopAsync();
    }

    [Fact]
    public async Task A_failure_calls_the_webhook_whose_url_is_shown_nowhere()
    {
        var (builder, calls) = (WebApplication.CreateSlimBuilder(), new ConcurrentQueue<string>());
        builder.WebHost.UseUrls(TestStudio.AnyPort);
        builder.Logging.ClearProviders();
        await using var listener = builder.Build();
        listener.MapPost("/hook/t0ken", async (HttpRequest request) => calls.Enqueue($"{await request.ReadFromJsonAsync<object>()}"));
        await listener.StartAsync();
        await using var studio = await StartAsync();
        var broken = Orders with { Load = Orders.Load with { Source = "raw/gone.csv" }, Webhook = $"{listener.Urls.First()}/hook/t0ken" };
        BookOf(studio).Save(BookOf(studio).Save(broken, null), "orders");

        await studio.Runs.StartSavedAsync("orders");
        var run = await EndOfAsync(studio, "orders");

        Assert.Equal(("The webhook was called.", 0), (run.WebhookOutcome, run.Retries.Count));
        Assert.Contains("gone.csv", Assert.Single(calls));
        Assert.All(
            [broken.ToJson(), await studio.Http.GetStringAsync("/api/saved-loads"), await studio.Http.GetStringAsync("/api/loads")],
            text => Assert.DoesNotContain("t0ken", text));
    }

    [Theory]
    [InlineData(true, RunState.Succeeded)]
    [InlineData(false, RunState.Interrupted)]
    public async Task A_run_whose_server_died_shows_its_true_outcome(bool hadCommitted, RunState outcome)
    {
        // These servers go by the real clock, and would remove an old run from the history.
        var now = DateTimeOffset.UtcNow;
        var run = new LoadRun { Id = Guid.NewGuid(), Definition = Orders.Load, User = "tester", CreatedAt = now };
        await using (var studio = await StartAsync())
            await studio.Services.GetRequiredService<RunHistory>().AddAsync(run with { State = RunState.Running, StartedAt = now });
        if (hadCommitted)
            new LoadJob(Orders.Load, Lake.Resolver) { RunId = run.Id }.Run();

        await using var again = await StartAsync();

        var found = await again.Runs.GetAsync(run.Id);
        Assert.Equal((outcome, hadCommitted ? 4 : 0), (found.State, found.Progress.RowsLoaded));
    }

    private static DateTimeOffset Moment(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    private static Task LookAsync(TestStudio studio) => studio.Services.GetRequiredService<Scheduler>().StartDueAsync();

    /// <summary>Notes each pause and ends it at once.</summary>
    private sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public ConcurrentQueue<TimeSpan> Pauses { get; } = new();

        public override DateTimeOffset GetUtcNow() => Now;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Pauses.Enqueue(dueTime);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }

    private sealed class FlakyStore(ILakeStore inner, int faults) : ForwardingStore(inner)
    {
        private int _left = faults;

        public override Stream OpenRead(LakeEntry file) =>
            Interlocked.Decrement(ref _left) >= 0 ? throw new LakeException(LakeFault.Storage, "The disk is busy.") : base.OpenRead(file);
    }
}
