using IngestStudio.Formats;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The one way to open anything in the lake that has rows.</summary>
public static class LakeData
{
    /// <summary>Opens a Delta table, or else a file, a folder or a glob. Of the options, a table takes only the version or time.</summary>
    /// <exception cref="StudioException">There is nothing here, or it cannot be read.</exception>
    public static Dataset Open(LakeLocation location, ReadOptions options, CancellationToken cancellation = default)
    {
        if (options.Version is not null || options.AsOf is not null)
            return new DeltaDataset(DeltaTable.Load(location, options, cancellation));
        return DeltaTable.TryLoad(location, cancellation) is { } snapshot
            ? new DeltaDataset(snapshot)
            : FileDatasets.Open(location, options, cancellation);
    }
}
