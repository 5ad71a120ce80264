using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta;

/// <summary>What the log says about one version of a table. No data file is opened.</summary>
public sealed record TableDetails
{
    internal TableDetails(Snapshot table)
    {
        var (protocol, metadata) = (table.Protocol, table.Metadata);
        (Version, Id, Name, Description, Schema) = (table.Version, metadata.Id, metadata.Name, metadata.Description, table.Schema);
        (ReaderVersion, WriterVersion) = (protocol.MinReaderVersion, protocol.MinWriterVersion);
        Features = [.. (protocol.ReaderFeatures ?? []).Union(protocol.WriterFeatures ?? []).Order(StringComparer.Ordinal)];
        PartitionColumns = table.PartitionColumns;
        Partitions = PartitionColumns.Count == 0 ? 0 : table.Files.DistinctBy(file => file.PartitionKey()).Count();
        var rows = new DeltaDataset(table);
        (Files, Bytes, Rows) = (rows.Files.Count, rows.Bytes, rows.RowCount);
        Properties = metadata.Configuration ?? new Dictionary<string, string?>();
        try
        {
            FeatureGate.CheckWrite(table.Location, protocol, metadata, CommitMode.Append);
        }
        catch (DeltaException refusal)
        {
            WhyReadOnly = refusal.Message;
        }
    }

    public long Version { get; }

    public string Id { get; }

    public string? Name { get; }

    public string? Description { get; }

    public Schema Schema { get; }

    public int ReaderVersion { get; }

    public int WriterVersion { get; }

    public IReadOnlyList<string> Features { get; }

    public IReadOnlyList<string> PartitionColumns { get; }

    public int Partitions { get; }

    public int Files { get; }

    public long Bytes { get; }

    /// <summary>Null if a file has no statistics.</summary>
    public long? Rows { get; }

    public IReadOnlyDictionary<string, string?> Properties { get; }

    /// <summary>Null if the table can be written to.</summary>
    public string? WhyReadOnly { get; }
}
