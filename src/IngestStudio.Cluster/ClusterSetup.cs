using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace IngestStudio.Cluster;

/// <param name="Postgres">The connection string of the database that lists the members.</param>
/// <param name="ClusterId">Nodes with the same one find each other.</param>
/// <param name="Endpoint">Where the other nodes reach this one.</param>
internal sealed record ClusterSettings(string Postgres, string ClusterId, IPEndPoint Endpoint, bool IsWorker);

internal static class ClusterSetup
{
    /// <summary>
    /// Makes this process a node. The host provides <see cref="INodeDuties"/>, and a <see cref="Loads.Sharing.SliceServer"/>.
    /// </summary>
    public static void AddCluster(this IHostApplicationBuilder builder, ClusterSettings settings)
    {
        builder.Services.AddSingleton(settings);
        builder.Services.AddSingleton<IMembershipTable, PostgresMembership>();
        builder.Services.AddSingleton<SliceDesk>();
        builder.Services.AddSingleton(services => new Nodes(services));
        builder.UseOrleans(silo => silo
            .AddGrainService<NodeService>()
            .Configure<ClusterOptions>(cluster => (cluster.ClusterId, cluster.ServiceId) = (settings.ClusterId, "ingeststudio"))
            .Configure<SiloOptions>(own => own.SiloName = new NodeName(settings.IsWorker, Environment.ProcessorCount).ToString())

            // No gateway: only nodes talk to nodes.
            .ConfigureEndpoints(settings.Endpoint.Address, settings.Endpoint.Port, gatewayPort: 0)
            .Configure<ClusterMembershipOptions>(membership =>
            {
                // A new node waits until those that died are known to be, which their missing heartbeats show.
                membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(10);
                membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            }));
        builder.Services.AddSingleton<IFatalErrorHandler, PlainExit>();
    }

    /// <summary>Orleans' own handler aborts with a core dump and hundreds of lines.</summary>
    private sealed class PlainExit : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            Console.Error.WriteLine($"error: This node has lost its place in the cluster. Start it again. {context} {exception?.Message}");
            Environment.Exit(1);
        }
    }
}

/// <summary>What the membership table says of a node, so that nobody has to ask it.</summary>
internal sealed record NodeName(bool IsWorker, int Cores)
{
    public static NodeName Parse(string text) => text.Split('/') is [var role, var cores] && int.TryParse(cores, out var count)
        ? new NodeName(role == "worker", count)
        : new NodeName(IsWorker: false, 0);

    public override string ToString() => $"{(IsWorker ? "worker" : "web")}/{Cores}";
}
