using System.Net;
using System.Net.Sockets;

namespace IngestStudio.Clustering;

/// <summary>Keeps the system from giving a port to another program before the node listens on it. The host disposes of it.</summary>
internal sealed class PortReservation : IHostedService, IDisposable
{
    private readonly Socket _socket;

    private PortReservation(Socket socket) => (_socket, Endpoint) = (socket, (IPEndPoint)socket.LocalEndPoint!);

    public IPEndPoint Endpoint { get; }

    /// <summary>Null if the port cannot be had. Port 0 takes any.</summary>
    public static PortReservation? TryMake(IPAddress address, int port)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(address, port));
            var reservation = new PortReservation(socket);

            // Only Linux lets the node listen on a port that another socket is bound to.
            if (!OperatingSystem.IsLinux())
                reservation.Dispose();
            return reservation;
        }
        catch (Exception error) when (error is SocketException or ArgumentOutOfRangeException)
        {
            socket?.Dispose();
            return null;
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _socket.Dispose();
}
