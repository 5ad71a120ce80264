using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>A table at one version. Immutable.</summary>
internal sealed class Snapshot
{
    public Snapshot(LakeLocation location, long version, Protocol protocol, TableMetadata metadata)
    {
        (Location, Version, Protocol, Metadata) = (location, version, protocol, metadata);

        // The gate goes first: a feature that we lack may bring types that we cannot parse.
        FeatureGate.CheckRead(location, protocol, metadata);
        Schema = SchemaJson.Parse(location, metadata.SchemaString);
        Mapping = ColumnMapping.Of(protocol, metadata);
        if (metadata.PartitionColumns.FirstOrDefault(name => Schema.IndexOf(name) < 0) is { } missing)
            throw new DeltaException(location, $"the log names a partition column '{missing}' that the schema does not have.");
        PartitionPositions = [.. metadata.PartitionColumns.Select(Schema.IndexOf)];
    }

    public LakeLocation Location { get; }

    public long Version { get; }

    public Protocol Protocol { get; }

    public TableMetadata Metadata { get; }

    /// <summary>All columns, the partition columns among them.</summary>
    public Schema Schema { get; }

    /// <summary>Null where files and log use the schema's own names.</summary>
    public ColumnMapping? Mapping { get; }

    public IReadOnlyList<string> PartitionColumns => Metadata.PartitionColumns;

    public IReadOnlyList<int> PartitionPositions { get; }

    /// <summary>The live files, in the order in which they were added.</summary>
    public IReadOnlyList<AddFile> Files { get; init; } = [];

    /// <summary>Removed files that earlier versions may still need.</summary>
    public IReadOnlyList<RemoveFile> Tombstones { get; init; } = [];

    /// <summary>The last marker that each application has recorded.</summary>
    public IReadOnlyDictionary<string, AppTransaction> Markers { get; init; } = new Dictionary<string, AppTransaction>();

    public IReadOnlyList<DomainMetadata> Domains { get; init; } = [];

    /// <summary>The commit, or else the checkpoint, that this version was read from.</summary>
    public LakeFile? Origin { get; init; }

    /// <summary>False once the table was dropped, renamed or made anew, or the version was cleaned from its log.</summary>
    public bool IsStillInLog() => Origin?.IsCurrent() != false;

    /// <summary>A column's name in partition values and statistics.</summary>
    public string StoredName(int column) => Mapping?.Children[column].Name ?? Schema[column].Name;

    /// <summary>A file's value for a partition column, as a vector of one row; null for other columns.</summary>
    public ColumnVector? PartitionValueOf(AddFile file, int column) =>
        PartitionPositions.Contains(column) ? PartitionValue.Parse(Location, file, Schema[column], StoredName(column)) : null;
}
