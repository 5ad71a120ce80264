using IngestStudio.Components.Grid;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Components.Previews;

/// <summary>A dataset with its first rows, or with the reason why they cannot be read. Its settings are known either way.</summary>
internal sealed record OpenedDataset(Dataset Dataset, PreviewSource? Rows, Finding? Failure)
{
    public TableDetails? Details { get; } = Dataset.Unflattened() is DeltaDataset table ? new TableDetails(table.Snapshot) : null;

    public static OpenedDataset Open(LakeLocation location, ReadOptions options, CancellationToken cancellation)
    {
        var dataset = LakeData.Open(location, options, cancellation);
        try
        {
            return new(dataset, new PreviewSource(Preview.Read(dataset, cancellation: cancellation), dataset.Name), null);
        }
        catch (ReadException error)
        {
            return new(dataset, null, error.Finding);
        }
    }
}
