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

    internal long Version { get; }

    internal string Id { get; }

    internal string? Name { get; }

    internal string? Description { get; }

    internal Schema Schema { get; }

    internal int ReaderVersion { get; }

    internal int WriterVersion { get; }

    internal IReadOnlyList<string> Features { get; }

    internal IReadOnlyList<string> PartitionColumns { get; }

    internal int Partitions { get; }

    internal int Files { get; }

    internal long Bytes { get; }

    /// <summary>Null if a file has no statistics.</summary>
    internal long? Rows { get; }

    internal IReadOnlyDictionary<string, string?> Properties { get; }

    /// <summary>Null if the table can be written to.</summary>
    internal string? WhyReadOnly { get; }
}
