using System.Collections.Immutable;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>A table at one version. Immutable.</summary>
internal sealed class Snapshot
{
    private Snapshot(LakeLocation location, long version, Protocol protocol, TableMetadata metadata, AddFile[] files)
    {
        (Location, Version, Protocol, Metadata, Files) = (location, version, protocol, metadata, files);

        // The gate goes first: a feature that we lack may bring types that we cannot parse.
        FeatureGate.CheckRead(location, protocol, metadata, files);
        Schema = SchemaJson.Parse(location, metadata.SchemaString);
        if (metadata.PartitionColumns.FirstOrDefault(name => Schema.IndexOf(name) < 0) is { } missing)
            throw new DeltaException(location, $"the log names a partition column '{missing}' that the schema does not have.");
    }

    public LakeLocation Location { get; }

    public long Version { get; }

    public Protocol Protocol { get; }

    public TableMetadata Metadata { get; }

    /// <summary>All columns, the partition columns among them.</summary>
    public Schema Schema { get; }

    public IReadOnlyList<string> PartitionColumns => Metadata.PartitionColumns;

    /// <summary>The live files, in the order in which they were added.</summary>
    public IReadOnlyList<AddFile> Files { get; }

    /// <summary>The last version that each application has recorded.</summary>
    public required IReadOnlyDictionary<string, long> AppVersions { get; init; }

    /// <summary>Applies the actions of versions 0 to <paramref name="version"/>, in order.</summary>
    public static Snapshot Replay(LakeLocation location, long version, IEnumerable<LogAction> actions)
    {
        var (protocol, metadata, order) = (default(Protocol), default(TableMetadata), 0L);
        var files = new Dictionary<(string, DeletionVector?), (long Order, AddFile File)>();
        var apps = ImmutableDictionary.CreateBuilder<string, long>();
        foreach (var action in actions)
        {
            (protocol, metadata) = (action.Protocol ?? protocol, action.MetaData ?? metadata);
            if (action.Txn is { } txn)
                apps[txn.AppId] = txn.Version;

            // Writers differ in which characters they escape.
            if (action.Remove is { } remove)
                files.Remove((Uri.UnescapeDataString(remove.Path), remove.DeletionVector));
            if (action.Add is { } add)
                files[(Uri.UnescapeDataString(add.Path), add.DeletionVector)] = (order++, add);
        }

        if (protocol is null || metadata is null)
            throw new DeltaException(location, $"the log has no {(protocol is null ? "protocol" : "metaData")} action.");
        return new Snapshot(location, version, protocol, metadata, [.. files.Values.OrderBy(file => file.Order).Select(file => file.File)])
        {
            AppVersions = apps.ToImmutable(),
        };
    }
}
