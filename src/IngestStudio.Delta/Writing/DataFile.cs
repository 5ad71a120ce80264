using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>One data file while it is being written. Disposed before it is published, it leaves nothing.</summary>
internal sealed class DataFile : IDisposable
{
    private readonly string _path;
    private readonly Partition _partition;
    private readonly IPendingFile _pending;

    public DataFile(LakeLocation table, Schema schema, Partition partition, Guid? run)
    {
        (_path, _partition) =
            ($"{partition.Folder}part-{run ?? Guid.CreateVersion7()}-{Guid.NewGuid().ToString()[^12..]}.snappy.parquet", partition);
        Location = table.Combine(_path);
        _pending = table.Store.Create(Location.Path);
        try
        {
            Parquet = new ParquetFileWriter(_pending.Content, schema);
        }
        catch
        {
            _pending.Dispose();
            throw;
        }
    }

    public LakeLocation Location { get; }

    public ParquetFileWriter Parquet { get; }

    public AddFile Publish()
    {
        Parquet.Finish();
        if (!_pending.TryPublish())
            throw new LakeException(LakeFault.AlreadyExists, $"{Location} already exists.");
        var uri =
            string.Join('/', _path.Split('/').Select(name => Uri.EscapeDataString(name).Replace("%3D", "=", StringComparison.Ordinal)));
        var statistics = FileStatistics.Format(Parquet.RowCount, Parquet.Statistics);
        return new AddFile(
            uri, Parquet.BytesWritten, _partition.Values, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(), Stats: statistics);
    }

    public void Dispose() => _pending.Dispose();
}
