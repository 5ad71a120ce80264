using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using IngestStudio.Operations;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace IngestStudio.Tests.Operations;

public sealed class TelemetryTests : ServerTest
{
    [Fact]
    public async Task Runs_and_streams_reach_a_collector_and_the_log()
    {
        Lake.Write("raw/inbox/a.csv", "id\n1\n2\n");
        await using var collector = await Collector.StartAsync();
        using var studio = await StudioProcess.StartAsync(
            Lake, Home, ("OTEL_EXPORTER_OTLP_ENDPOINT", collector.Url), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ("OTEL_METRIC_EXPORT_INTERVAL", "500"), ("OTEL_SERVICE_NAME", "studio-under-test"));
        var id = await studio.LoadAsync("raw/orders.csv", "bronze/orders");
        await studio.UntilAsync(() => studio.Events(102).Count == 1);
        await studio.LoadAsync("raw/missing.csv", "bronze/missing");
        await studio.StartStreamAsync("inbox", "raw/inbox", "bronze/inbox");
        await studio.UntilAsync(() =>
            studio.Events(102).Count == 2 && studio.Events(202).Count == 1 && collector.AllText.Contains("ingeststudio.stream.backlog"));
        Assert.Equal(0, await studio.TerminateAsync());

        var run = Assert.Single(collector.Spans, span => span.Attributes.Contains($"run.id={id}"));
        Assert.Equal(("run", ""), (run.Name, run.Parent));
        Assert.Contains("run.state=succeeded", run.Attributes);
        Assert.Equal(
            ["queued", "planning", "reading", "committing"],
            collector.Spans.Where(span => span.Trace == run.Trace && span.Parent == run.Id).Select(span => span.Name));
        Assert.Equal(1, collector.Total("ingeststudio.runs", "state=succeeded", "trigger=api"));
        Assert.Equal(1, collector.Total("ingeststudio.run.duration", "state=failed"));
        Assert.Equal(6, collector.Total("ingeststudio.rows", "outcome=loaded"));
        Assert.Equal(1, collector.Total("ingeststudio.rows", "outcome=rejected"));
        Assert.Equal(TestStudio.Orders.Length, collector.Total("ingeststudio.bytes"));
        Assert.Equal(1, collector.Total("ingeststudio.stream.batches", "saved_load=inbox"));
        Assert.Contains("studio-under-test", collector.AllText);

        Assert.Empty(studio.Complaints);
        Assert.Equal("raw/orders.csv", studio.Events(101)[0].GetProperty("Source").GetString());
        var (succeeded, failed) = (studio.Events(102)[0], studio.Events(102)[1]);
        Assert.Equal((id, 4), (succeeded.GetProperty("RunId").GetGuid(), succeeded.GetProperty("RowsLoaded").GetInt32()));
        Assert.Contains("missing.csv", failed.GetProperty("Error").GetString());
        Assert.Contains(studio.Events(201), change => change.GetProperty("State").GetString() == "running");
    }

    [Fact]
    public async Task Without_the_variables_nothing_is_exported_but_queries_can_be_listened_to()
    {
        ConcurrentQueue<string> heard = [];
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<double>((_, _, tags, _) => heard.Enqueue(string.Join(' ', tags.ToArray())));
        listener.EnableMeasurementEvents(Telemetry.QueryDuration);
        await using var studio = await StartAsync();

        await studio.RunAsync("SELECT missing");

        Assert.Contains("[dialect, duckdb] [state, failed]", heard);
        Assert.Null(studio.Services.GetService<TracerProvider>());
        Assert.Null(studio.Services.GetService<MeterProvider>());
    }

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "no url")]
    [InlineData(LogFormat.Variable, "xml")]
    [InlineData(RetentionLimits.DaysVariable, "-1")]
    public async Task A_malformed_setting_is_named_and_the_server_does_not_start(string variable, string value)
    {
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => StudioProcess.StartAsync(Lake, Home, (variable, value)));

        Assert.Contains($"{variable} is ", refusal.Message);
        Assert.DoesNotContain('\n', refusal.Message);
    }

    [Theory]
    [InlineData("https://a.example/raw/x.csv?sv=1&sig=abc%3D: not found.", "https://a.example/raw/x.csv?*** not found.")]
    [InlineData("'kafka://me:p@ss@broker:9092/t' is down", "'kafka://me:***@broker:9092/t' is down")]
    [InlineData("abfss://raw@a.example/day-?.csv", "abfss://raw@a.example/day-?.csv")]
    [InlineData("raw/Year=202?/Month=1/*.csv", "raw/Year=202?/Month=1/*.csv")]
    public void Logs_and_traces_leave_out_the_secrets_of_urls(string text, string shown) =>
        Assert.Equal(shown, LogFormat.WithoutSecrets(text));
}
