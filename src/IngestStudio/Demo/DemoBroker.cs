using System.Globalization;
using IngestStudio.Hosting;
using IngestStudio.Topics;

namespace IngestStudio.Demo;

/// <summary>
/// The demo lake's broker, in this process and started on first use. It forgets its events when the studio stops, so the time of each
/// sending is kept, and the same events are sent again at the next start. Offsets then go on where the demo's streams stand.
/// </summary>
internal sealed class DemoBroker(string home, TimeProvider clock) : IDisposable
{
    public const string Name = "demo-broker";

    private const int Partitions = 3;

    private readonly Lock _gate = new();
    private MockCluster? _cluster;
    private bool _isDisposed;

    public static TopicAddress Transactions { get; } = new(Name, "transactions");

    private string Journal => Path.Join(home, "demo-events.v1.txt");

    public Broker Connect()
    {
        lock (_gate)
            return BrokerOf(_cluster ??= Start());
    }

    public void SendSamples()
    {
        // Not cancellable, and one at a time: the topic must hold just what the journal says, in its order.
        lock (_gate)
        {
            var broker = Connect();
            broker.Send(Transactions.Topic!, SampleTransactions.Of(Record()));
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _cluster?.Dispose();
            (_cluster, _isDisposed) = (null, true);
        }
    }

    private static Broker BrokerOf(MockCluster cluster) => new KafkaSettings(cluster.Servers).Open(Transactions);

    private MockCluster Start()
    {
        if (_isDisposed)
            throw new TopicException(Transactions, "the studio is stopping.", isPassing: true);
        var sendings = Sendings() is [_, ..] earlier ? earlier : [Record()];
        var cluster = new MockCluster(1);
        try
        {
            cluster.CreateTopic(Transactions.Topic!, Partitions);
            BrokerOf(cluster).Send(
                Transactions.Topic!, SampleTransactions.Before(sendings[0]).Concat(sendings.Skip(1).SelectMany(SampleTransactions.Of)));
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    private List<DateTimeOffset> Sendings() => InJournal<List<DateTimeOffset>>(() => !File.Exists(Journal) ? [] :
    [
        .. File.ReadLines(Journal)
            .Select(line => DateTimeOffset.TryParseExact(line, "O", CultureInfo.InvariantCulture, default, out var time) ? time : default)
            .Where(time => time != default),
    ]);

    private DateTimeOffset Record() => InJournal(() =>
    {
        var now = clock.GetUtcNow();
        File.AppendAllText(Journal, $"\n{now:O}");
        return now;
    });

    private T InJournal<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HostException($"{Journal}: the demo's events cannot be kept. {error.Message}", error);
        }
    }
}
