using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;

namespace IngestStudio.Topics;

/// <summary>
/// librdkafka's own brokers, in this process. They speak Kafka's protocol on loopback ports, without a sign-in, and keep the
/// last few megabytes of each partition in memory.
/// </summary>
internal sealed class MockCluster : IDisposable
{
    public const string Native = "librdkafka";

    private readonly nint _owner;

    static MockCluster() => FindNativeFor(typeof(MockCluster).Assembly);

    public MockCluster(int brokers)
    {
        var (settings, reason) = (NewSettings(), new byte[512]);
        _ = Set(settings, Text("log_level"), Text("0"), reason, reason.Length);
        _owner = NewClient(0, settings, reason, reason.Length);
        Handle = _owner == 0 ? 0 : NewCluster(_owner, brokers);
        Servers = Handle != 0
            ? Marshal.PtrToStringUTF8(ServersOf(Handle))!
            : throw new IOException($"The built-in broker cannot start. {Encoding.UTF8.GetString(reason).TrimEnd('\0')}");
    }

    public string Servers { get; }

    /// <summary>For the other <c>rd_kafka_mock</c> functions.</summary>
    public nint Handle { get; }

    /// <summary>The package has several builds for Linux, of which the first needs a library that most systems lack.</summary>
    public static void FindNativeFor(Assembly caller) => NativeLibrary.SetDllImportResolver(caller, (name, _, paths) =>
        new[] { name, $"centos8-{name}", $"alpine-{name}" }
            .Select(build => NativeLibrary.TryLoad(build, typeof(Library).Assembly, paths, out var library) ? library : 0)
            .FirstOrDefault(library => library != 0));

    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    public static void Check(ErrorCode outcome)
    {
        if (outcome != ErrorCode.NoError)
            throw new KafkaException(outcome);
    }

    public void CreateTopic(string name, int partitions) => Check(NewTopic(Handle, Text(name), partitions, 1));

    public void Dispose()
    {
        DestroyCluster(Handle);
        DestroyClient(_owner);
    }

    [DllImport(Native, EntryPoint = "rd_kafka_conf_new")]
    private static extern nint NewSettings();

    [DllImport(Native, EntryPoint = "rd_kafka_conf_set")]
    private static extern int Set(nint settings, byte[] name, byte[] value, byte[] reason, nint reasonLength);

    [DllImport(Native, EntryPoint = "rd_kafka_new")]
    private static extern nint NewClient(int kind, nint settings, byte[] reason, nint reasonLength);

    [DllImport(Native, EntryPoint = "rd_kafka_destroy")]
    private static extern void DestroyClient(nint client);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_new")]
    private static extern nint NewCluster(nint client, int brokers);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_destroy")]
    private static extern void DestroyCluster(nint cluster);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_bootstraps")]
    private static extern nint ServersOf(nint cluster);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_topic_create")]
    private static extern ErrorCode NewTopic(nint cluster, byte[] name, int partitions, int replicas);
}
