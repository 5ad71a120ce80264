using IngestStudio.Formats;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The one way to open anything in the lake that has rows.</summary>
internal static class LakeData
{
    /// <summary>
    /// Opens a Delta table, or else a file, a folder or a glob. Of the options, a table takes only the version or time, and flattening.
    /// </summary>
    /// <exception cref="StudioException">There is nothing here, or it cannot be read.</exception>
    public static Dataset Open(LakeLocation location, ReadOptions options, CancellationToken cancellation = default)
    {
        var snapshot = options is { Version: null, AsOf: null }
            ? DeltaTable.TryLoad(location, cancellation)
            : DeltaTable.Load(location, options, cancellation);
        return Flatten.Of(snapshot is null ? FileDatasets.Open(location, options, cancellation) : new DeltaDataset(snapshot), options);
    }
}
