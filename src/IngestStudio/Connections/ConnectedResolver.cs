using IngestStudio.Access;
using IngestStudio.Databases;
using IngestStudio.Demo;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Topics;

namespace IngestStudio.Connections;

/// <summary>A lake's addresses, and beside them those of a home's connections. Nothing is read until one of these is used.</summary>
internal sealed class ConnectedResolver(ILakeResolver lake, string home) : ILakeResolver, IDatabaseResolver, IBrokerResolver
{
    /// <summary>Starts the address of a file in the home's folder of rejected rows, which lies outside the lake.</summary>
    public const string RejectsPrefix = "rejects:";

    /// <summary>For commands, which can then print where rejected rows really are, and name a broker without a saved connection.</summary>
    public bool TakesLocalPaths { get; init; }

    public DemoBroker? Demo { get; init; }

    public string RejectsFolder => TakesLocalPaths ? RejectsPath + Path.DirectorySeparatorChar : RejectsPrefix;

    private string RejectsPath => Path.Join(home, "rejects");

    /// <summary>A server reaches only the brokers that were saved in Manage.</summary>
    public static TopicAddress RefuseDirect(TopicAddress address) => address.IsDirect
        ? throw new TopicException(address, "the studio reads topics through a saved connection. Add one in Manage.")
        : address;

    public Database Find(string connection) => new ConnectionTable(home).FindDatabase(connection);

    /// <summary>A query can call functions that write. Commands and workers have no caller.</summary>
    public void PermitQuery(string connection)
    {
        if (Caller.Current is { Role: < Role.Engineer } caller)
            throw new LakeException(LakeFault.Denied, caller.RefusalOf($"A query of your own on db:{connection}", Role.Engineer));
    }

    public Broker FindBroker(TopicAddress address) => address switch
    {
        { IsDirect: true } when TakesLocalPaths => new KafkaSettings(address.Connection).Open(address),
        { IsDirect: false, Connection: DemoBroker.Name } => Demo?.Connect()
            ?? throw new TopicException(address, "the demo's broker runs only within a studio that serves the demo lake."),
        _ => new ConnectionTable(home).FindBroker(RefuseDirect(address)),
    };

    public LakeLocation Resolve(string address)
    {
        if (DatabaseAddress.Is(address))
            throw new LakeException(LakeFault.InvalidPath, $"{DatabaseAddress.Parse(address)} is a database, not a lake path.");
        if (TopicAddress.Is(address))
            throw new LakeException(LakeFault.InvalidPath, $"{TopicAddress.Parse(address)} is a topic, which only a load can read.");
        return address.StartsWith(RejectsPrefix, StringComparison.Ordinal)
            ? new LakeLocation(
                new LocalStore(Directory.CreateDirectory(RejectsPath).FullName), LakePath.Parse(address[RejectsPrefix.Length..]))
            : lake.Resolve(address);
    }
}
