using System.Diagnostics.Metrics;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Streams;

namespace IngestStudio.Operations;

internal static class OperationServices
{
    public static void AddOperations(this WebApplicationBuilder builder, StudioOptions options)
    {
        builder.UseChosenLogFormat();
        builder.AddTelemetryExport(options);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = Shutdown.Limit);
        builder.Services.AddSingleton<Shutdown>();
        builder.Services.AddSingleton<RunningQueries>();
        builder.Services.AddSingleton<Readiness>();
        builder.Services.AddSingleton(RetentionLimits.From(builder.Configuration));
        builder.Services.AddHostedService<RunRetention>();
        builder.Services.AddHostedService<IdleMemory>();
    }

    public static void UseOperations(this WebApplication app)
    {
        app.MapGet("/readyz", (Readiness readiness) => readiness.AnswerAsync()).Needs(Role.None).ExcludeFromDescription();
        var logger = app.Services.GetRequiredService<ILogger<RunService>>();
        app.Services.GetRequiredService<RunFeed>().Ended += run => RunEvents.Ended(logger, run);
        app.Lifetime.ApplicationStarted.Register(() =>
        {
            AddGauges(app.Services);

            // Callbacks run last to first, so this one comes before the one in which SignalR closes its connections.
            app.Lifetime.ApplicationStopping.Register(app.Services.GetRequiredService<Shutdown>().Drain);
        });
    }

    private static void AddGauges(IServiceProvider services)
    {
        var meter = services.GetRequiredService<IMeterFactory>().Create(Telemetry.Name);
        var (runs, streams) = (services.GetRequiredService<RunService>(), services.GetRequiredService<StreamFeed>());
        var queries = services.GetRequiredService<RunningQueries>();
        meter.CreateObservableGauge("ingeststudio.runs.active", () => runs.OwnCount, "{run}", "Runs that are queued or running.");
        meter.CreateObservableGauge("ingeststudio.queries.active", () => queries.Count, "{query}", "Scripts and cells that are running.");
        meter.CreateObservableGauge(
            "ingeststudio.stream.backlog", () => OfStreams(progress => progress.Backlog), "{input}", "Files or events that wait.");
        meter.CreateObservableGauge(
            "ingeststudio.stream.watermark_lag", () => OfStreams(progress => (DateTimeOffset.UtcNow - progress.Watermark)?.TotalSeconds),
            "s", "How far the watermark is behind the clock.");

        IEnumerable<Measurement<double>> OfStreams(Func<StreamProgress, double?> measure) =>
            from stream in streams.All
            where stream is { State: StreamState.Running, RunsElsewhere: false }
            let value = measure(stream.Progress)
            where value is not null
            select new Measurement<double>(value.Value, new KeyValuePair<string, object?>("saved_load", stream.Name));
    }
}
