using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;

namespace IngestStudio.Delta;

/// <summary>Splits rows by the hash of their key into temporary files, so that a join can take one share at a time.</summary>
internal sealed class KeyBuckets : IDisposable
{
    private readonly DeltaDataset _rows;
    private readonly CancellationToken _cancellation;
    private readonly LocalStore? _spill;
    private readonly ILookup<string?, AddFile>? _files;

    /// <param name="count">With one bucket nothing is written.</param>
    public KeyBuckets(DeltaDataset rows, int[] key, int count, CancellationToken cancellation)
    {
        (_rows, _cancellation) = (rows, cancellation);
        if (count == 1)
            return;
        _spill = new LocalStore(Directory.CreateTempSubdirectory("ingeststudio-merge-").FullName);
        try
        {
            _files = Split(new RowKey(key), count).ToLookup(file => file.PartitionValues!.Values.Single());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private LakeLocation Folder => new(_spill!, LakePath.Root);

    public IEnumerable<ColumnBatch> Read(int bucket) => _files is null
        ? Batches.Of(_rows, _cancellation)
        : _files[$"{bucket}"].SelectMany(file => Batches.Of(ParquetDataset.Open(LogPaths.Find(Folder, file.Path)!), _cancellation));

    public void Dispose()
    {
        if (_spill is not null)
            Directory.Delete(_spill.Root, recursive: true);
    }

    private IReadOnlyList<AddFile> Split(RowKey key, int count)
    {
        var schema =
            new Schema([.. _rows.Schema.Select(column => column with { IsNullable = true }), new($"{Guid.NewGuid()}", DataType.Long)]);
        using var writer = new DataFileWriter(Folder, schema, [schema[^1].Name]);
        var buckets = new FixedVector<long>(DataType.Long);
        foreach (var batch in Batches.Of(_rows, _cancellation))
        {
            buckets.Truncate(0);
            for (var row = 0; row < batch.RowCount; row++)
                buckets.Append((long)(key.HashOf(batch.Vectors, row) % (ulong)count));
            writer.Write(new ColumnBatch(schema, [.. batch.Vectors, buckets], batch.RowCount));
        }

        return writer.Finish();
    }
}
