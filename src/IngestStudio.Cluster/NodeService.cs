using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace IngestStudio.Cluster;

/// <summary>
/// What one node asks of another. It is a service and not a grain, because a grain is found through a directory, which fails for healthy
/// nodes too while a dead one holds their entry. Arguments are JSON, so the engine knows no Orleans.
/// </summary>
[Alias("node")]
internal interface INodeService : IGrainService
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

internal sealed class NodeClient(IServiceProvider services) : GrainServiceClient<INodeService>(services)
{
    public INodeService At(SiloAddress node) => GetGrainService(node);
}

internal sealed class NodeService(GrainId id, Silo owner, ILoggerFactory logs, IServiceProvider services)
    : GrainService(id, owner, logs), INodeService
{
    // Asked for late: these need the cluster, which is still being put together when this is made.
    private INodeDuties Duties => services.GetRequiredService<INodeDuties>();

    private SliceDesk Desk => services.GetRequiredService<SliceDesk>();

    private string Host => services.GetRequiredService<ILocalSiloDetails>().DnsHostName;

    public Task<string> ReadSlice(string request, CancellationToken cancellation) => Task.Run(() => Desk.ReadAsync(request, cancellation));

    public Task<string> Describe() => Task.FromResult(JsonSerializer.Serialize(
        new NodeWork(Host, Desk.Since, Desk.Reading, Desk.Done, Duties.Runs, Duties.Streams)));

    public Task<bool> Cancel(Guid run) => Task.Run(() => Duties.Cancel(run));

    public Task Hear(string news)
    {
        Duties.Hear(news);
        return Task.CompletedTask;
    }
}
