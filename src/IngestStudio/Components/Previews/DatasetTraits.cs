using IngestStudio.Delta;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Components.Previews;

/// <summary>What a dataset's format means for its pages.</summary>
internal static class DatasetTraits
{
    public static Dataset Unflattened(this Dataset dataset) => dataset is Flatten flat ? flat.Source : dataset;

    public static long? TableVersion(this Dataset dataset) => (dataset.Unflattened() as DeltaDataset)?.Snapshot.Version;

    public static bool InfersTypes(this Dataset dataset) => dataset.Format is not ("parquet" or "delta");

    /// <summary>Whether the stored bytes are not the text that is read.</summary>
    public static bool IsPacked(this Dataset dataset) => dataset.Compression is not null || dataset.Sheet is not null;

    public static string FormatName(this Dataset dataset) => dataset.Format switch
    {
        _ when dataset.Sheet is not null => "Excel workbook",
        "csv" => "Delimited text",
        "delta" => $"Delta table, version {dataset.TableVersion()}",
        "parquet" => "Parquet",
        var format => format.ToUpperInvariant(),
    } + (dataset.Compression is { } compression ? $" in {compression}" : "");
}
