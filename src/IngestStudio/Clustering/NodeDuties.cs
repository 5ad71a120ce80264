using System.Text.Json;
using IngestStudio.Cluster;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Streams;

namespace IngestStudio.Clustering;

internal sealed class NodeDuties(RunService runs, OtherServers others, StreamFeed streams) : INodeDuties
{
    public IReadOnlyList<string> Streams =>
        [.. streams.All.Where(stream => stream is { State: StreamState.Running, RunsElsewhere: false }).Select(stream => stream.Name)];

    public int Runs => runs.OwnCount;

    public void Hear(string news) => others.Relay(JsonSerializer.Deserialize<List<LoadRun>>(news, LoadDefinition.Json)!);

    public bool Cancel(Guid run) => runs.CancelOwn(run);
}

/// <summary>Sends this node's runs to the web nodes as they change. What gets lost, they read from the history a little later.</summary>
internal sealed class RunRelay(RunService runs, RunFeed feed, Nodes nodes) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var updates = feed.SubscribeAsync(run => runs.IsOwn(run.Id), () => Task.FromResult<IReadOnlyList<LoadRun>>([]), stoppingToken);
        await foreach (var update in updates.Where(update => !update.IsSnapshot))
            nodes.TellWebNodes(JsonSerializer.Serialize(update.Runs, LoadDefinition.Json));
    }
}
