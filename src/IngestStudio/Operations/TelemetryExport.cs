using IngestStudio.Hosting;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace IngestStudio.Operations;

/// <summary>Sends a signal over OTLP if the standard variables ask for it. Otherwise OpenTelemetry is not even loaded.</summary>
internal static class TelemetryExport
{
    public static void AddTelemetryExport(this WebApplicationBuilder builder, StudioOptions options)
    {
        var (traces, metrics) = (new Signal(builder.Configuration, "TRACES"), new Signal(builder.Configuration, "METRICS"));
        if (traces.IsWanted || metrics.IsWanted)
            Export(builder.Services, options, traces, metrics);
    }

    private static void Export(IServiceCollection services, StudioOptions options, Signal traces, Signal metrics)
    {
        var version = typeof(Telemetry).Assembly.GetName().Version?.ToString(3);
        var telemetry = services.AddOpenTelemetry().ConfigureResource(resource => resource
            .AddService("ingeststudio", serviceVersion: version)
            .AddAttributes([new("ingeststudio.role", options.IsWorker ? "worker" : "web")])
            .AddEnvironmentVariableDetector());
        if (traces.IsWanted)
            telemetry.WithTracing(tracing => tracing.AddSource(Telemetry.Name).AddOtlpExporter("traces", traces.Apply));
        if (metrics.IsWanted)
        {
            telemetry.WithMetrics(metering => metering
                .AddMeter(Telemetry.Name, "System.Runtime", "Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Http.Connections")
                .AddOtlpExporter("metrics", metrics.Apply));
        }
    }

    private sealed class Signal(IConfiguration settings, string name)
    {
        private const string Otlp = "OTEL_EXPORTER_OTLP";

        private readonly Uri? _shared = Endpoint(settings, $"{Otlp}_ENDPOINT");
        private readonly Uri? _own = Endpoint(settings, $"{Otlp}_{name}_ENDPOINT");

        public bool IsWanted => !Is("OTEL_SDK_DISABLED", "true") && !Is($"OTEL_{name}_EXPORTER", "none")
            && ((_own ?? _shared) is not null || Is($"OTEL_{name}_EXPORTER", "otlp"));

        /// <summary>An exporter of one signal reads only the shared variables by itself.</summary>
        public void Apply(OtlpExporterOptions exporter)
        {
            if (_own is not null)
                exporter.Endpoint = _own;
            if (settings[$"{Otlp}_{name}_PROTOCOL"] is { Length: > 0 } protocol)
                exporter.Protocol = protocol == "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
            if (settings[$"{Otlp}_{name}_HEADERS"] is { Length: > 0 } headers)
                exporter.Headers = headers;
        }

        // The exporter would pass over a malformed address and send to its default one.
        private static Uri? Endpoint(IConfiguration settings, string variable) => settings[variable] is not { Length: > 0 } text ? null
            : Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url
            : throw new HostException($"{variable} is not a URL such as http://collector:4317.");

        private bool Is(string variable, string value) => string.Equals(settings[variable], value, StringComparison.OrdinalIgnoreCase);
    }
}
