using System.Collections.Concurrent;
using System.Text;
using IngestStudio.Tests.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace IngestStudio.Tests.Operations;

/// <summary>Takes OTLP over HTTP on loopback. The field numbers are those of opentelemetry-proto.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly ConcurrentQueue<(string Signal, Proto Body)> _received = [];

    private Collector()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        _app = builder.Build();
        _app.Urls.Add(TestStudio.AnyPort);
        _app.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
        {
            using var body = new MemoryStream();
            await request.Body.CopyToAsync(body);
            _received.Enqueue((signal, new Proto(body.ToArray())));
        });
    }

    public string Url => _app.Urls.First();

    public string AllText => string.Concat(_received.Select(request => request.Body.Text));

    public IReadOnlyList<Span> Spans => [.. Items("traces")
        .Select(span => new Span(span.Hex(1), span.Hex(2), span.Hex(4), span[5][0].Text, Attributes(span[9])))];

    public static async Task<Collector> StartAsync()
    {
        var collector = new Collector();
        await collector._app.StartAsync();
        return collector;
    }

    /// <summary>The last value of a counter, or the count of a histogram, over the series that have these attributes.</summary>
    public long Total(string metric, params string[] attributes)
    {
        var last = Items("metrics").Last(item => item[1][0].Text == metric);
        var (points, attributeField, valueField) = last[7] is [var sum] ? (sum[1], 7, 6) : (last[9][0][1], 9, 4);
        return points.Where(point => !attributes.Except(Attributes(point[attributeField])).Any())
            .Sum(point => BitConverter.ToInt64(point[valueField][0].Bytes));
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static string[] Attributes(Proto[] pairs) =>
        [.. pairs.Select(pair => $"{pair[1][0].Text}={pair[2].FirstOrDefault()?[1].FirstOrDefault()?.Text}")];

    private IEnumerable<Proto> Items(string signal) => _received.Where(request => request.Signal == signal)
        .SelectMany(request => request.Body[1]).SelectMany(resource => resource[2]).SelectMany(scope => scope[2]);

    public sealed record Span(string Trace, string Id, string Parent, string Name, string[] Attributes);

    /// <summary>A protocol buffer, indexed by field number. Varint fields are passed over.</summary>
    private sealed record Proto(byte[] Bytes)
    {
        public string Text => Encoding.UTF8.GetString(Bytes);

        public Proto[] this[int field] => [.. Fields().Where(found => found.Number == field).Select(found => found.Value)];

        public string Hex(int field) => Convert.ToHexString(this[field].FirstOrDefault()?.Bytes ?? []);

        private IEnumerable<(long Number, Proto Value)> Fields()
        {
            using var reader = new BinaryReader(new MemoryStream(Bytes));
            while (reader.BaseStream.Position < Bytes.Length)
            {
                var key = reader.Read7BitEncodedInt64();
                var size = (key & 7) switch { 1 => 8, 5 => 4, _ => reader.Read7BitEncodedInt64() };
                if ((key & 7) != 0)
                {
                    yield return (key >> 3, new Proto(reader.ReadBytes((int)size)));
                }
            }
        }
    }
}
