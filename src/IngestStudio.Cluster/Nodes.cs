using System.Runtime.CompilerServices;
using System.Text.Json;
using IngestStudio.Loads.Sharing;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Cluster;

/// <param name="Work">Null if the node does not answer.</param>
internal sealed record NodeStatus(string Address, bool IsWorker, int Cores, NodeWork? Work);

/// <param name="SlicesRead">Since it started.</param>
/// <param name="Runs">Those that it coordinates.</param>
internal sealed record NodeWork(
    string Host, DateTimeOffset Since, int SlicesRunning, long SlicesRead, int Runs, IReadOnlyList<string> Streams);

/// <summary>The nodes that are up, this one included.</summary>
internal sealed class Nodes(IServiceProvider services) : ISliceCrew
{
    private readonly IClusterMembershipService _membership = services.GetRequiredService<IClusterMembershipService>();
    private readonly NodeClient _client = new(services);
    private readonly SiloAddress _own = services.GetRequiredService<ILocalSiloDetails>().SiloAddress;

    public IReadOnlyList<ISliceWorker> Workers => [.. Active.Where(node => node.Kind.IsWorker)];

    public bool HasJoined => Active.Any(node => node.Address.Equals(_own));

    private IEnumerable<Node> Active => _membership.CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
        .Select(member => new Node(member.SiloAddress, NodeName.Parse(member.Name), _client));

    private IEnumerable<Node> Others => Active.Where(node => !node.Address.Equals(_own));

    /// <summary>Workers first.</summary>
    public Task<NodeStatus[]> ListAsync() =>
        Task.WhenAll(Active.OrderByDescending(node => node.Kind.IsWorker).ThenBy(node => node.Address).Select(async node => new NodeStatus(
            node.Name, node.Kind.IsWorker, node.Cores,
            await node.TryAsync(service => service.Describe()) is { } json ? JsonSerializer.Deserialize<NodeWork>(json) : null)));

    public async IAsyncEnumerable<NodeStatus[]> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        for (; ; await Task.Delay(TimeSpan.FromSeconds(1), cancellation))
            yield return await ListAsync();
    }

    /// <summary>False if no other node has the run.</summary>
    public async Task<bool> CancelAsync(Guid run) =>
        (await Task.WhenAll(Others.Select(node => node.TryAsync(service => service.Cancel(run))))).Contains(true);

    /// <summary>Without waiting, and without any promise that it arrives.</summary>
    public void TellWebNodes(string news)
    {
        foreach (var node in Others.Where(node => !node.Kind.IsWorker))
            node.Service.Hear(news).Ignore();
    }

    private sealed record Node(SiloAddress Address, NodeName Kind, NodeClient Client) : ISliceWorker
    {
        public string Name => Address.Endpoint.ToString();

        public int Cores => Kind.Cores;

        public INodeService Service => Client.At(Address);

        public string Read(string request, CancellationToken cancellation)
        {
            try
            {
                return Service.ReadSlice(request, cancellation).GetAwaiter().GetResult();
            }
            catch (Exception error)
            {
                cancellation.ThrowIfCancellationRequested();
                throw new IOException(error.Message, error);
            }
        }

        public async Task<T?> TryAsync<T>(Func<INodeService, Task<T>> call)
        {
            try
            {
                return await call(Service);
            }
            catch (Exception error) when (error is OrleansException or TimeoutException)
            {
                return default;
            }
        }
    }
}
