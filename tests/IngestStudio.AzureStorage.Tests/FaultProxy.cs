using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace IngestStudio.AzureStorage.Tests;

internal enum Fault
{
    None,
    Busy,
    CutBeforeRequest,
    ReplyLost,
    ReplyCutShort,
}

/// <param name="IsRepeat">The SDK has sent it before.</param>
internal sealed record Passage(string Method, string Target, bool IsRepeat);

/// <summary>Stands before Azurite on loopback, counts what passes, and breaks what it is told to. One request to a connection.</summary>
internal sealed class FaultProxy : IDisposable
{
    private const string Busy = "HTTP/1.1 503 Server Busy\r\nx-ms-error-code: ServerBusy\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<string, bool> _seen = new();
    private long _bytesDown;

    public FaultProxy()
    {
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public string Url => $"http://{_listener.LocalEndpoint}/{Azurite.Account}";

    public Func<Passage, Fault> Choose { get; set; } = _ => Fault.None;

    public ConcurrentQueue<Passage> Passed { get; } = new();

    public long BytesDown => Interlocked.Read(ref _bytesDown);

    public void Forget()
    {
        Passed.Clear();
        Interlocked.Exchange(ref _bytesDown, 0);
    }

    public void Dispose() => _listener.Dispose();

    private static async Task<List<string>> ReadHeadAsync(Stream stream)
    {
        var (head, one) = (new List<byte>(), new byte[1]);
        while (head is not [.., 13, 10, 13, 10])
        {
            await stream.ReadExactlyAsync(one);
            head.Add(one[0]);
        }

        return [.. Encoding.Latin1.GetString([.. head]).Split("\r\n", StringSplitOptions.RemoveEmptyEntries)];
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await _listener.AcceptTcpClientAsync();
            _ = Task.Run(() => ServeAsync(client));
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using var closing = client;
        var (down, input) = (client.GetStream(), new BufferedStream(client.GetStream()));
        var head = await ReadHeadAsync(input);
        if (head.RemoveAll(line => line.StartsWith("Expect:", StringComparison.Ordinal)) > 0)
            await down.WriteAsync("HTTP/1.1 100 Continue\r\n\r\n"u8.ToArray());
        var body = new byte[int.Parse(Header("Content-Length") ?? "0", CultureInfo.InvariantCulture)];
        await input.ReadExactlyAsync(body);
        var passage = new Passage(head[0].Split(' ')[0], head[0].Split(' ')[1], !_seen.TryAdd(Header("x-ms-client-request-id")!, true));
        Passed.Enqueue(passage);
        var fault = Choose(passage);
        var reply = fault switch
        {
            Fault.Busy => Encoding.ASCII.GetBytes(Busy),
            Fault.CutBeforeRequest => [],
            _ => await ForwardAsync(head, body),
        };
        Interlocked.Add(ref _bytesDown, reply.Length);
        await down.WriteAsync(reply.AsMemory(
            0, fault switch { Fault.ReplyLost => 0, Fault.ReplyCutShort => reply.Length / 2, _ => reply.Length }));

        string? Header(string name) => head.Find(line => line.StartsWith($"{name}:", StringComparison.OrdinalIgnoreCase))?.Split(": ")[1];
    }

    private static async Task<byte[]> ForwardAsync(List<string> head, byte[] body)
    {
        using var azurite = new TcpClient { NoDelay = true };
        await azurite.ConnectAsync(IPAddress.Loopback, new Uri(Azurite.Url).Port);
        using var reply = new MemoryStream();
        var stream = azurite.GetStream();
        await stream.WriteAsync(Encoding.Latin1.GetBytes($"{string.Join("\r\n", head)}\r\nConnection: close\r\n\r\n"));

        // Azurite refuses a request without waiting for its body, and then breaks the connection. The refusal must still get through.
        await Task.WhenAll(stream.CopyToAsync(reply), stream.WriteAsync(body).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return reply.ToArray();
    }
}
