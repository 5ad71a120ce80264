using System.Net;
using System.Net.Sockets;
using IngestStudio.Cluster;
using IngestStudio.Hosting;
using IngestStudio.Loads.Sharing;
using IngestStudio.Reading;

namespace IngestStudio.Clustering;

internal static class ClusterServices
{
    public const int UsualPort = 11111;

    /// <summary>Call after the state is added and before the runs are, so that the node has joined while any run is active.</summary>
    public static void AddClusterNode(this WebApplicationBuilder builder, StudioOptions options, string postgres, StudioLake lake)
    {
        var address = AddressOf(options.ClusterAddress);

        // On loopback several nodes share the computer, and two that start together would both find the usual port free.
        var port = options.ClusterPort ?? (options.ClusterAddress is null ? 0 : UsualPort);
        var reserved = PortReservation.TryMake(address, port) ?? throw new HostException(
            $"The node cannot listen on {address}:{port}. Is --cluster-address this computer's, and --cluster-port free?");
        builder.AddCluster(new ClusterSettings(postgres, lake.Id, reserved.Endpoint, options.IsWorker));
        builder.Services.AddHostedService(_ => reserved);
        builder.Services.AddSingleton(services => new SliceServer(lake.Resolver, services.GetRequiredService<ReadRules>().Attach));
        builder.Services.AddSingleton<INodeDuties, NodeDuties>();
        builder.Services.AddHostedService<RunRelay>();
    }

    private static IPAddress AddressOf(string? given)
    {
        try
        {
            var found = given is null ? [IPAddress.Loopback] : Dns.GetHostAddresses(given);
            return found.FirstOrDefault(address => address.AddressFamily == AddressFamily.InterNetwork) ?? found[0];
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new HostException($"--cluster-address {given}: name one address at which the other nodes reach this computer.", error);
        }
    }
}
