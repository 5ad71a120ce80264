using IngestStudio.Formats;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The one way to open anything in the lake that has rows.</summary>
public static class LakeData
{
    /// <summary>Opens the newest version of a Delta table, or else a file, a folder or a glob. Tables take no read options.</summary>
    /// <exception cref="StudioException">There is nothing here, or it cannot be read.</exception>
    public static Dataset Open(LakeLocation location, ReadOptions options, CancellationToken cancellation = default) =>
        DeltaTable.TryLoad(location, cancellation) is { } snapshot ? new DeltaDataset(snapshot) : FileDatasets.Open(location, options, cancellation);
}
