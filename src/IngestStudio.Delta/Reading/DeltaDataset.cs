using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Delta;

/// <summary>The rows of one version of a table. A data file is opened only when it is read, or has to be cut into slices.</summary>
internal sealed class DeltaDataset : Dataset
{
    private const long AllRowGroups = long.MaxValue;

    private readonly int[] _columns;
    private readonly Lazy<long?> _rowCount;

    public DeltaDataset(Snapshot snapshot)
        : this(snapshot, snapshot.Files, [.. Enumerable.Range(0, snapshot.Schema.Count)])
    {
    }

    private DeltaDataset(Snapshot snapshot, IReadOnlyList<AddFile> files, int[] columns)
    {
        (Snapshot, Files, _columns) = (snapshot, files, columns);
        Schema = new Schema(columns.Select(i => snapshot.Schema[i]));
        Bytes = files.Sum(file => file.Size);
        _rowCount = new(() => files.Aggregate((long?)0, (sum, file) => sum + file.CountRows()));
    }

    public Snapshot Snapshot { get; }

    /// <summary>The files that are read. <see cref="Slice.File"/> indexes them.</summary>
    public IReadOnlyList<AddFile> Files { get; }

    internal override string Name => Snapshot.Location.ToString();

    internal override string Format => "delta";

    internal override Schema Schema { get; }

    internal override long Bytes { get; }

    internal override int FileCount => Files.Count;

    internal override long? RowCount => _rowCount.Value;

    /// <summary>Without the files that cannot hold a matching row. The others are still read whole.</summary>
    public DeltaDataset Skipping(RowFilter filter) =>
        WithFiles([.. Files.Where(file => new FileSkipping(Snapshot, file).MayMatch(filter))]);

    public DeltaDataset WithFiles(IReadOnlyList<AddFile> files) => new(Snapshot, files, _columns);

    /// <summary>
    /// Only the columns at these positions of <see cref="Schema"/>, each at most once. With none, batches only count rows.
    /// </summary>
    public DeltaDataset WithColumns(IEnumerable<int> positions) => new(Snapshot, Files, [.. positions.Select(i => _columns[i])]);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> columns) => WithColumns(columns).Read;

    internal override IEnumerable<Slice> Plan(long sliceBytes) => Files.SelectMany((file, i) => file.Size <= sliceBytes
        ? [new Slice(i, 0, AllRowGroups, file.Size)]
        : Open(file).Plan(sliceBytes).Select(slice => slice with { File = i }));

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        var file = Files[slice.File];
        var constants = _columns.Select(i => Snapshot.PartitionValueOf(file, i)).Index().Where(value => value.Item is not null)
            .ToDictionary(value => value.Index, value => value.Item!);
        var stored = Enumerable.Range(0, Schema.Count).Except(constants.Keys).ToList();
        var projector = new BatchProjector(Schema, [.. Enumerable.Range(0, Schema.Count).Select(i => stored.IndexOf(i))], constants);
        var (parquet, deleted) = (Open(file), DeletedRows.Of(Snapshot.Location, file));
        var groups = parquet.GroupRows.ToList();
        var reader = parquet.Read(
            slice with { End = Math.Min(slice.End, groups.Count) }, context, new Schema(stored.Select(i => Schema[i])),
            Snapshot.Mapping?.Rename(parquet.Root, DataType.Struct(Snapshot.Schema)));
        return new MappedSliceReader(
            deleted is null ? reader : new LiveRows(reader, deleted, groups.Take((int)slice.Start).Sum()),
            projector.Project);
    }

    private ParquetDataset Open(AddFile file) => ParquetDataset.Open(LogPaths.Find(Snapshot.Location, file.Path)
        ?? throw ReadException.Unreadable(
            $"{Name}/{Uri.UnescapeDataString(file.Path)}", $"Version {Snapshot.Version} of the table needs this file, but it is gone."));

    private sealed class LiveRows(SliceReader file, RowBitmap deleted, long firstRow) : SliceReader
    {
        private readonly List<int> _live = [];
        private long _position = firstRow;
        private ColumnBatch? _kept;

        public override long BytesRead => file.BytesRead;

        public override ColumnBatch? Next()
        {
            while (file.Next() is { } batch)
            {
                _live.Clear();
                for (var row = 0; row < batch.RowCount; row++)
                {
                    if (!deleted.Contains(_position++))
                        _live.Add(row);
                }

                if (_live.Count == batch.RowCount)
                    return batch;
                if (_live.Count > 0)
                    return VectorCopy.Pick(_kept ??= new ColumnBatch(batch.Schema), batch, CollectionsMarshal.AsSpan(_live));
            }

            return null;
        }

        public override void Dispose() => file.Dispose();
    }
}
