using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles.Reading;
using IngestStudio.Lake;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles;

/// <summary>A field and the type it is read as. <paramref name="PhysicalType"/> is null for structs, arrays and maps.</summary>
internal sealed record ParquetField(string Name, DataType Type, string? PhysicalType, int? FieldId, IReadOnlyList<ParquetField> Children);

/// <summary>One leaf column in one row group. The statistics are null where the writer left them out.</summary>
internal sealed record ParquetChunk(
    string Path, string Codec, IReadOnlyList<string> Encodings, long Values, long CompressedBytes, long UncompressedBytes)
{
    public long? NullCount { get; init; }

    public string? Min { get; init; }

    public string? Max { get; init; }
}

internal sealed record ParquetRowGroup(long Rows, IReadOnlyList<ParquetChunk> Columns)
{
    public long CompressedBytes => Columns.Sum(column => column.CompressedBytes);

    public long UncompressedBytes => Columns.Sum(column => column.UncompressedBytes);
}

/// <summary>What a Parquet file's footer says about it.</summary>
internal sealed record ParquetMetadata(
    string? CreatedBy,
    IReadOnlyList<ParquetField> Fields,
    IReadOnlyList<ParquetRowGroup> RowGroups,
    IReadOnlyList<KeyValuePair<string, string?>> Properties)
{
    public long Rows => RowGroups.Sum(group => group.Rows);

    /// <summary>Reads the footer and nothing else.</summary>
    /// <exception cref="StudioException">The file is not Parquet, or is damaged.</exception>
    public static ParquetMetadata Read(LakeFile file) => Damage.Guard(file, () => "its footer", () =>
    {
        var footer = FooterReader.Read(file, describes: true);
        var root = FieldTree.Build(footer.Schema);
        var leaves = root.Children.SelectMany(field => Leaves(field, field.Name)).ToList();
        return new ParquetMetadata(
            footer.CreatedBy,
            Describe(root, root.Name).Children,
            [.. footer.RowGroups.Select(group => new ParquetRowGroup(group.NumRows, [.. leaves.Zip(group.Columns, Describe)]))],
            [.. (footer.KeyValueMetadata ?? []).Select(property => KeyValuePair.Create(property.Key, property.Value))]);
    });

    private static IEnumerable<(string Path, StoredType Stored)> Leaves(FileField field, string path) => field.Leaf is { } leaf
        ? [(path, leaf.Stored)]
        : field.Children.SelectMany((child, i) => Leaves(child, $"{path}.{field.Type.Children[i].Name}"));

    private static ParquetField Describe(FileField field, string name) => new(
        name, field.Type, field.Leaf?.Stored.Physical.ToString(), field.Id,
        [.. field.Children.Select((child, i) => Describe(child, field.Type.Children[i].Name))]);

    private static ParquetChunk Describe((string Path, StoredType Stored) leaf, ColumnChunk column)
    {
        var chunk = column.MetaData ?? throw new NotSupportedException($"Column '{leaf.Path}' is encrypted or not described.");

        // The older pair of bounds was compared as signed, which is wrong for bytes and unsigned numbers.
        var older = leaf.Stored is { Physical: < PhysicalType.BYTE_ARRAY, Meaning: not Meaning.Unsigned } ? chunk.Statistics : null;
        return new ParquetChunk(
            leaf.Path, chunk.Codec.ToString(), [.. chunk.Encodings.Select(encoding => encoding.ToString()).Distinct()],
            chunk.NumValues, chunk.TotalCompressedSize, chunk.TotalUncompressedSize)
        {
            NullCount = chunk.Statistics?.NullCount,
            Min = Format(chunk.Statistics?.MinValue ?? older?.Min, leaf.Stored),
            Max = Format(chunk.Statistics?.MaxValue ?? older?.Max, leaf.Stored),
        };
    }

    private static string? Format(byte[]? bound, StoredType stored)
    {
        if (bound is null || stored.Physical == PhysicalType.INT96 || (stored.Width > 0 && bound.Length != stored.Width))
            return null;
        var vector = ColumnVector.Create(stored.Type);
        new ValueConverter(stored, _ => { }).Append(vector, new OneValue(bound), 1);
        return ValueText.Format(vector, 0);
    }

    private sealed class OneValue(byte[] value) : ValueDecoder
    {
        public override ReadOnlySpan<byte> Read(int count) => value;
    }
}
