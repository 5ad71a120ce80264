using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Query.TSql;

/// <summary>Adds text columns whose values depend only on the file.</summary>
/// <param name="tags">For each file, the values of the added columns.</param>
internal sealed class TaggedFiles(Dataset files, IReadOnlyList<string[]> tags, Func<int, bool>? isRead = null) : Dataset
{
    internal override string Name => files.Name;

    internal override string Format => files.Format;

    internal override Schema Schema { get; } = new(files.Schema.Concat(tags[0].Select((_, i) => new Column($"_tag{i}", DataType.Text))));

    internal override long Bytes => files.Bytes;

    internal override long? RowCount => files.RowCount;

    public IReadOnlyList<string[]> Tags => tags;

    public TaggedFiles Only(Func<int, bool> isKept) => new(files, tags, isKept);

    /// <summary>Null for a column that the files store.</summary>
    public ColumnVector? TagOf(int file, int column) =>
        column < files.Schema.Count ? null : Constant(tags[file][column - files.Schema.Count]);

    internal override IEnumerable<Slice> Plan(long sliceBytes) => files.Plan(sliceBytes).Where(slice => isRead?.Invoke(slice.File) ?? true);

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        Projecting([.. Enumerable.Range(0, Schema.Count)])(slice, context);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> columns) => (slice, context) =>
    {
        var stored = columns.Where(column => column < files.Schema.Count).ToList();
        var constants = columns.Index().Where(column => column.Item >= files.Schema.Count)
            .ToDictionary(column => column.Index, column => TagOf(slice.File, column.Item)!);
        var projector =
            new BatchProjector(new Schema(columns.Select(i => Schema[i])), [.. columns.Select(i => stored.IndexOf(i))], constants);
        return new MappedSliceReader(files.Projecting(stored)!(slice, context), projector.Project);
    };

    private static BytesVector Constant(string text)
    {
        var vector = new BytesVector(DataType.Text);
        vector.Append(text);
        return vector;
    }
}
