using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>
/// Writes the data files of one slice, on one thread. Disposing it before <see cref="Finish"/> has returned deletes them;
/// afterwards they are the caller's to commit or to <see cref="Delete"/>.
/// </summary>
internal sealed class DataFileWriter : IDisposable
{
    private const int MaxOpenFiles = 64;

    private readonly LakeLocation _table;
    private readonly int[] _keyPositions;
    private readonly int[] _dataPositions;
    private readonly Schema _dataSchema;
    private readonly PartitionBuffer _buffer;
    private readonly Dictionary<string, DataFile> _open = [];
    private readonly List<AddFile> _written = [];

    public DataFileWriter(LakeLocation table, Schema schema, IReadOnlyList<string> partitionColumns)
    {
        _table = table;
        _keyPositions = DeltaSchema.FindPartitionColumns(table, schema, partitionColumns);
        _dataPositions = [.. Enumerable.Range(0, schema.Count).Except(_keyPositions)];
        _dataSchema = new Schema(_dataPositions.Select(i => schema[i]));
        _buffer = new PartitionBuffer(new Schema(_keyPositions.Select(i => schema[i])), _dataSchema);
    }

    /// <summary>Becomes part of the files' names, so that they can be found if the run dies.</summary>
    public Guid? Run { get; init; }

    /// <summary>How much of a partitioned table is held before it is sorted into files.</summary>
    public long BufferBytes { get; init; } = 48 << 20;

    /// <summary>A file that has reached this size is closed, and another begun.</summary>
    public long FileBytes { get; init; } = 512 << 20;

    /// <summary>
    /// Deletes files that were written but will not be committed. What the store refuses to delete stays, unseen by readers.
    /// </summary>
    public static void Delete(LakeLocation table, IEnumerable<AddFile> files)
    {
        foreach (var file in files)
        {
            try
            {
                table.Store.Delete(table.Path.Combine(Uri.UnescapeDataString(file.Path)));
            }
            catch (LakeException)
            {
                // This runs after a failure, which is the one to report.
            }
        }
    }

    /// <summary>Columns are matched by position. The batch is not kept.</summary>
    public void Write(ColumnBatch batch) => NamingTheTable(() =>
    {
        if (_keyPositions.Length > 0)
        {
            var data = new ColumnBatch(_dataSchema, [.. _dataPositions.Select(i => batch.Vectors[i])], batch.RowCount);
            _buffer.Add([.. _keyPositions.Select(i => batch.Vectors[i])], data);
            if (_buffer.ByteSize >= BufferBytes)
                _buffer.Drain(WritePartition);
        }
        else if (batch.RowCount > 0)
        {
            FileFor("", Partition.None).Parquet.Write(batch);
            CloseIfFull("");
        }
    });

    public IReadOnlyList<AddFile> Finish()
    {
        NamingTheTable(() =>
        {
            _buffer.Drain(WritePartition);
            _open.Keys.ToList().ForEach(Close);
        });
        AddFile[] files = [.. _written];
        _written.Clear();
        return files;
    }

    public void Dispose()
    {
        foreach (var file in _open.Values)
            file.Dispose();
        _open.Clear();
        Delete(_table, _written);
        _written.Clear();
    }

    private void WritePartition(string key, Partition partition, ColumnBatch rows)
    {
        FileFor(key, partition).Parquet.WriteRowGroup(rows);
        CloseIfFull(key);
    }

    private DataFile FileFor(string key, Partition partition) =>
        _open.TryGetValue(key, out var file) ? file : _open[key] = new DataFile(_table, _dataSchema, partition, Run);

    private void CloseIfFull(string key)
    {
        if (_open.Count > MaxOpenFiles || _open[key].Parquet.BytesWritten >= FileBytes)
            Close(key);
    }

    private void Close(string key)
    {
        _open.Remove(key, out var file);
        using (file)
            _written.Add(file!.Publish());
    }

    private void NamingTheTable(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is WriteException or IOException)
        {
            throw new DeltaException(_table, $"the rows could not be written. {error.Message}", error);
        }
    }
}
