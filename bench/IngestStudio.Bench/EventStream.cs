using System.Diagnostics;
using System.Text.Json;
using Confluent.Kafka;
using IngestStudio.Demo;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Bench;

/// <summary>The demo's payments in a topic of librdkafka's broker, which runs in the benchmark's own process.</summary>
internal static class EventStream
{
    public const string Verb = "consume";
    public const int Events = 4_000_000;

    private const string Topic = "payments";

    /// <summary>The broker keeps 5 MB of each.</summary>
    private const int Partitions = 200;
    private const int EventsPerSecond = 20_000;
    private const int Minutes = 10;

    public static string AddressIn(MockCluster cluster) => $"kafka://{cluster.Servers}/{Topic}";

    public static MockCluster Filled()
    {
        var cluster = new MockCluster(1);
        cluster.CreateTopic(Topic, Partitions);
        BrokerAt(cluster.Servers).Send(Topic, Payments(0, Events, i => i / (Events / Partitions)));
        return cluster;
    }

    /// <summary>With the product's own fetch settings, reads every token of every event and keeps nothing. Gives their number.</summary>
    public static long OnlyParse(string servers)
    {
        var broker = BrokerAt(servers);
        using var consumer = Consumers.Build(broker, new ClientFaults(broker, Topic), Deserializers.Ignore, new TokenCounter());
        consumer.Assign(Enumerable.Range(0, Partitions).Select(partition => new TopicPartitionOffset(Topic, partition, 0)));
        var tokens = 0L;
        for (var events = 0; events < Events;)
        {
            if (consumer.Consume(100)?.Message is { } message)
                (events, tokens) = (events + 1, tokens + message.Value);
        }

        return tokens;
    }

    /// <summary>The cells of a row that compares a watching load's highest memory in its last minutes with that in its first.</summary>
    public static string MemoryOverTime(string product, string output)
    {
        using var cluster = new MockCluster(1);
        cluster.CreateTopic(Topic, Partitions / 4);
        using var load = Process.Start(
            new ProcessStartInfo(product, ["load", AddressIn(cluster), Path.Join(output, $"{Guid.NewGuid()}"), "--watch", "--json"])
            {
                RedirectStandardOutput = true,
                Environment = { ["INGESTSTUDIO_HOME"] = Path.Join(output, "..", "home") },
            })!;
        var (peaks, loaded, clock) = (new long[Minutes], 0L, Stopwatch.StartNew());
        load.OutputDataReceived += (_, line) =>
            Interlocked.Add(ref loaded, line.Data is null ? 0 : JsonElement.Parse(line.Data).GetProperty("rowsLoaded").GetInt64());
        load.BeginOutputReadLine();
        try
        {
            for (var second = 0; second < Minutes * 60; second++)
            {
                BrokerAt(cluster.Servers).Send(Topic, Payments(second * EventsPerSecond, EventsPerSecond, i => i % (Partitions / 4)));
                Thread.Sleep(Math.Max(0, (int)(((second + 1) * 1000) - clock.ElapsedMilliseconds)));
                load.Refresh();
                peaks[second / 60] = Math.Max(peaks[second / 60], load.WorkingSet64);
            }

            if (!SpinWait.SpinUntil(() => Interlocked.Read(ref loaded) == Minutes * 60 * EventsPerSecond, TimeSpan.FromMinutes(1)))
                throw new InvalidOperationException($"The watching load took {loaded:N0} events, which is not all of them.");
        }
        finally
        {
            load.Kill();
        }

        Console.Error.WriteLine($"Highest MB in each minute: {string.Join(' ', peaks.Select(peak => $"{peak / 1e6:0}"))}");
        var (early, late) = (peaks[..(Minutes / 2)].Max(), peaks[(Minutes / 2)..].Max());
        return $"{late / 1e6:0} MB | first half {early / 1e6:0} MB | {(double)late / early:0.00} | 1.1 |  | {peaks.Max() / 1e6:0} MB";
    }

    private static Broker BrokerAt(string servers) => new KafkaSettings(servers).Open(new TopicAddress(servers, null, IsDirect: true));

    private static IEnumerable<TopicEvent> Payments(int first, int count, Func<int, int> partitionOf)
    {
        var (random, start) = (new Random(first), new DateTimeOffset(2025, 4, 1, 0, 0, 0, TimeSpan.Zero));
        return Enumerable.Range(first, count)
            .Select(i => new TopicEvent(partitionOf(i), -1, null, null, SampleTransactions.Body(random, i, start.AddMilliseconds(i))));
    }

    private sealed class TokenCounter : IDeserializer<int>
    {
        public int Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context)
        {
            var reader = new Utf8JsonReader(data);
            var tokens = 0;
            while (reader.Read())
                tokens++;
            return tokens;
        }
    }
}
