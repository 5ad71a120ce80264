using System.Text.Json;
using Orleans.Concurrency;

namespace IngestStudio.Cluster;

/// <summary>One for each node, on that node. Its key is the node's address. Arguments are JSON, so the engine knows no Orleans.</summary>
[Alias("node")]
internal interface INodeGrain : IGrainWithStringKey
{
    [Alias("read")]
    [ResponseTimeout("06:00:00")]
    Task<string> ReadSlice(string request, CancellationToken cancellation);

    [Alias("describe")]
    [ResponseTimeout("00:00:03")]
    Task<string> Describe();

    [Alias("cancel")]
    [ResponseTimeout("00:00:05")]
    Task<bool> Cancel(Guid run);

    [Alias("hear")]
    [OneWay]
    Task Hear(string news);
}

[Reentrant]
internal sealed class NodeGrain(INodeDuties duties, SliceDesk desk, ILocalSiloDetails silo) : Grain, INodeGrain
{
    /// <summary>A call to a node that has died would otherwise bring its grain up on another.</summary>
    public override Task OnActivateAsync(CancellationToken cancellationToken) =>
        this.GetPrimaryKeyString() == silo.SiloAddress.ToParsableString()
            ? Task.CompletedTask
            : throw new SiloUnavailableException($"The node {this.GetPrimaryKeyString()} is gone.");

    public Task<string> ReadSlice(string request, CancellationToken cancellation) => Task.Run(() => desk.ReadAsync(request, cancellation));

    public Task<string> Describe() => Task.FromResult(JsonSerializer.Serialize(
        new NodeWork(silo.DnsHostName, desk.Since, desk.Reading, desk.Done, duties.Runs, duties.Streams)));

    public Task<bool> Cancel(Guid run) => Task.Run(() => duties.Cancel(run));

    public Task Hear(string news)
    {
        duties.Hear(news);
        return Task.CompletedTask;
    }
}
