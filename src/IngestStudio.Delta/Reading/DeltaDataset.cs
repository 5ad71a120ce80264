using System.Text.RegularExpressions;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The rows of one version of a table. A data file is opened only when it is read, or has to be cut into slices.</summary>
internal sealed partial class DeltaDataset(Snapshot snapshot) : Dataset
{
    private const long AllRowGroups = long.MaxValue;

    private readonly Lazy<long?> _rowCount = new(() => snapshot.Files.Aggregate((long?)0, (sum, file) => sum + file.CountRows()));
    private readonly int[] _partitionPositions = [.. snapshot.PartitionColumns.Select(snapshot.Schema.IndexOf)];

    public override string Name => snapshot.Location.ToString();

    public override string Format => "delta";

    public override Schema Schema => snapshot.Schema;

    public override long Bytes { get; } = snapshot.Files.Sum(file => file.Size);

    public override long? RowCount => _rowCount.Value;

    internal override IEnumerable<Slice> Plan(long sliceBytes) => snapshot.Files.SelectMany((file, i) => file.Size <= sliceBytes
        ? [new Slice(i, 0, AllRowGroups, file.Size)]
        : Open(file).Plan(sliceBytes).Select(slice => slice with { File = i }));

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        var file = snapshot.Files[slice.File];
        var constants = Schema.Select(
            (column, i) => _partitionPositions.Contains(i) ? PartitionValue.Parse(snapshot.Location, file, column) : null).ToArray();
        var parquet = Open(file);
        var stored = new Schema(Schema.Where((_, i) => constants[i] is null));
        return new Reader(
            parquet.Read(slice with { End = Math.Min(slice.End, parquet.Footer.RowGroups.Count) }, context, stored), Schema, constants);
    }

    [GeneratedRegex("^(/|[A-Za-z][A-Za-z0-9+.-]*:/)")]
    private static partial Regex AbsoluteUri();

    private ParquetDataset Open(AddFile file)
    {
        if (AbsoluteUri().IsMatch(file.Path))
        {
            throw new DeltaException(
                snapshot.Location, $"the log names a data file by an absolute path, which is not supported: {file.Path}");
        }

        var location = snapshot.Location.Combine(Uri.UnescapeDataString(file.Path));
        return location.Find() is { IsFolder: false } entry
            ? ParquetDataset.Open(new LakeFile(location.Store, entry))
            : throw ReadException.Unreadable(location, $"Version {snapshot.Version} of the table needs this file, but it is gone.");
    }

    /// <param name="constants">One value for each partition column, and null for each column that the file provides.</param>
    private sealed class Reader(SliceReader file, Schema schema, ColumnVector?[] constants) : SliceReader
    {
        private readonly ColumnVector[] _vectors = [.. schema.Select(column => ColumnVector.Create(column.Type))];

        public override long BytesRead => file.BytesRead;

        public override ColumnBatch? Next()
        {
            if (file.Next() is not { } batch)
                return null;
            for (int i = 0, next = 0; i < _vectors.Length; i++)
            {
                if (constants[i] is not { } constant)
                {
                    _vectors[i] = batch.Vectors[next++];
                    continue;
                }

                _vectors[i].Truncate(Math.Min(_vectors[i].Count, batch.RowCount));
                while (_vectors[i].Count < batch.RowCount)
                    _vectors[i].AppendFrom(constant, 0);
            }

            return new ColumnBatch(schema, _vectors, batch.RowCount);
        }

        public override void Dispose() => file.Dispose();
    }
}
