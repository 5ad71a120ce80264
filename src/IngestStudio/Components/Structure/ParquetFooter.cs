using System.Globalization;
using IngestStudio.Components.Grid;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Components.Structure;

/// <summary>A Parquet file's metadata as grids.</summary>
internal sealed class ParquetFooter(ParquetMetadata metadata)
{
    private const int BoundWidth = 130;

    public ParquetMetadata Metadata => metadata;

    public IGridSource RowGroups { get; } = new ListSource<ParquetRowGroup>(
        metadata.RowGroups,
        (Number("Rows"), group => Display.Count(group.Rows)),
        (Number("Stored"), group => Display.Size(group.CompressedBytes)),
        (Number("Unpacked"), group => Display.Size(group.UncompressedBytes)));

    public IGridSource Chunks { get; } = new ListSource<(int Group, ParquetChunk Chunk)>(
        [.. metadata.RowGroups.SelectMany((group, i) => group.Columns.Select(chunk => (i + 1, chunk)))],
        (Number("Row group"), row => row.Group.ToString(CultureInfo.InvariantCulture)),
        (new("Column"), row => row.Chunk.Path),
        (Number("Values"), row => Display.Count(row.Chunk.Values)),
        (Number("Nulls"), row => row.Chunk.NullCount is { } nulls ? Display.Count(nulls) : ""),
        (new("Min") { Width = BoundWidth }, row => row.Chunk.Min ?? ""),
        (new("Max") { Width = BoundWidth }, row => row.Chunk.Max ?? ""),
        (Number("Stored"), row => Display.Size(row.Chunk.CompressedBytes)),
        (Number("Unpacked"), row => Display.Size(row.Chunk.UncompressedBytes)),
        (new("Codec"), row => row.Chunk.Codec),
        (new("Encodings"), row => string.Join(", ", row.Chunk.Encodings)));

    public IGridSource Properties { get; } = new ListSource<KeyValuePair<string, string?>>(
        metadata.Properties, (new("Key"), property => property.Key), (new("Value") { Fills = true }, property => property.Value));

    private static GridColumn Number(string name) => new(name) { IsNumeric = true };
}
