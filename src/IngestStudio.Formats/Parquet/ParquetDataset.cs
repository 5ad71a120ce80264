using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles.Reading;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles;

/// <summary>One Parquet file. Opening it reads only the footer.</summary>
internal sealed class ParquetDataset : Dataset
{
    private ParquetDataset(LakeFile file)
    {
        (File, Footer) = (file, FooterReader.Read(file));
        Root = FieldTree.Build(Footer.Schema);
        RowCount = GroupRows.Sum();
    }

    internal override string Name => File.ToString();

    internal override string Format => "parquet";

    internal override Schema Schema => Root.Type.Children;

    internal override long Bytes => File.Length;

    internal override long? RowCount { get; }

    public LakeFile File { get; }

    public FileMetaData Footer { get; }

    /// <summary>How many rows each row group has. A <see cref="Slice"/> counts in these groups.</summary>
    public IEnumerable<long> GroupRows => Footer.RowGroups.Select(group => group.NumRows);

    public FileField Root { get; }

    /// <exception cref="ReadException">The file is not Parquet, or is damaged.</exception>
    public static ParquetDataset Open(LakeFile file) => Damage.Guard(file, () => "its footer", () => new ParquetDataset(file));

    /// <summary>Reads the named columns, at any depth, as the given types. What the file does not have is null.</summary>
    /// <param name="renamed"><see cref="Root"/> with the names by which <paramref name="wanted"/> knows its fields.</param>
    public SliceReader Read(Slice slice, ReadContext context, Schema wanted, FileField? renamed = null) =>
        new ParquetSliceReader(this, slice, context, wanted, renamed ?? Root);

    internal override SliceReader Read(Slice slice, ReadContext context) => Read(slice, context, Schema);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> columns)
    {
        // By position, because two columns may have the same name.
        var wanted = new Schema(columns.Select(i => Schema[i]));
        var root = Root with { Type = DataType.Struct(wanted), Children = [.. columns.Select(i => Root.Children[i])] };
        return (slice, context) => Read(slice, context, wanted, root);
    }

    internal override IEnumerable<Slice> Plan(long sliceBytes)
    {
        var groups = Footer.RowGroups;
        var (start, bytes, unplanned) = (0, 0L, Bytes);
        for (var end = 1; end < groups.Count; end++)
        {
            bytes = Math.Min(
                unplanned, bytes + groups[end - 1].Columns.Sum(chunk => Math.Clamp(chunk.MetaData?.TotalCompressedSize ?? 0, 0, Bytes)));
            if (bytes < sliceBytes)
                continue;
            yield return new Slice(0, start, end, bytes);
            (start, bytes, unplanned) = (end, 0, unplanned - bytes);
        }

        yield return new Slice(0, start, groups.Count, unplanned);
    }
}
