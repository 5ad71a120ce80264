using System.Diagnostics;
using IngestStudio.Loads;

namespace IngestStudio.Tests.Commands;

public sealed class TopicCrashTests : IDisposable
{
    private const int Kills = 20;
    private const int Partitions = 3;
    private const int EventsPerSending = 700;

    private readonly TempLake _lake = new();
    private readonly TestBroker _broker = new(brokers: 3);
    private int _sendings;

    public void Dispose()
    {
        _broker.Dispose();
        _lake.Dispose();
    }

    [Fact]
    public async Task Across_twenty_kills_and_an_outage_every_event_is_in_the_table_exactly_once()
    {
        _broker.CreateTopic("events", Partitions);
        string[] load = ["load", $"kafka://{_broker.Servers}/events", "t", "--json", "--event-columns"];
        var random = new Random(7);
        for (var round = 0; round < Kills; round++)
        {
            Send();
            using var process = CommandRun.Start(_lake, [.. load, "--watch", "--interval", "0.05", "--max-events", "100"]);
            try
            {
                // The moments count from a batch, since a kill during start-up would test nothing.
                for (var batches = random.Next(1, 4); batches > 0; batches--)
                    Assert.NotNull(await process.StandardOutput.ReadLineAsync());
                if (round == Kills / 2)
                    await OutliveAnOutageAsync(process);
                await Task.Delay(random.Next(40));
            }
            finally
            {
                process.Kill();
                await process.WaitForExitAsync();
            }
        }

        var rest = await CommandRun.OfAsync(_lake, load);
        Assert.Equal(0, rest.Exit);
        Assert.All(rest.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Contains("rejects", line));
        var (events, rows) = ((long)_sendings * EventsPerSending, Chdb.Read(
            _lake.PathOf("t"), "count(), uniqExact(id), sum(id), uniqExact(_partition, _offset)").Lines);
        Assert.Equal([$"{events}|{events}|{events * (events - 1) / 2}|{events}"], rows);
        var rejected = Directory.GetFiles(_lake.PathOf("t/_rejects"))
            .SelectMany(path => Quarantine.Read(_lake[$"t/_rejects/{Path.GetFileName(path)}"]));
        Assert.Equal(Enumerable.Range(0, _sendings).Select(i => $"bad {i}").Order(), rejected.Select(row => row.RawText).Order());
    }

    private void Send()
    {
        foreach (var ids in Enumerable.Range(_sendings * EventsPerSending, EventsPerSending).GroupBy(id => id % Partitions))
            _broker.Send("events", ids.Key, ids.Select(id => $$"""{"id":{{id}}}"""));
        _broker.Send("events", _sendings % Partitions, $"bad {_sendings++}");
    }

    private async Task OutliveAnOutageAsync(Process process)
    {
        var committed = 0;
        _ = Task.Run(async () =>
        {
            while (await process.StandardOutput.ReadLineAsync() is not null)
                Interlocked.Increment(ref committed);
        });
        _broker.Stop();
        string? line;
        do
        {
            line = await process.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1));
        }
        while (line?.Contains("no broker answers") == false);
        Assert.Contains("Trying again", line);
        var before = Volatile.Read(ref committed);
        _broker.Start();
        Send();
        Assert.True(SpinWait.SpinUntil(() => Volatile.Read(ref committed) > before + 1, TimeSpan.FromMinutes(1)));
    }
}
