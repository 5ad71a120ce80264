using IngestStudio.Databases;
using IngestStudio.Databases.Writing;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>
/// Slices write temporary Parquet files in parallel, and one transaction copies them all. So the table is locked only for the copy,
/// and not at all by a load that fails while it reads.
/// </summary>
internal sealed class DatabaseWrite(TableWriter writer, Schema schema, bool[] isInSource, CommitPages pages, TableWrite write)
    : ITargetWrite
{
    private readonly Lazy<DirectoryInfo> _folder = new(() => Directory.CreateTempSubdirectory("ingeststudio-load-"));
    private readonly List<string> _files = [];
    private bool? _isCommitted = false;

    public Schema RowSchema => schema;

    public bool IsSequential => false;

    public IReadOnlyList<string> Partitions => [];

    public bool MayHaveCommitted => _isCommitted != false;

    public ISliceOutput BeginSlice() =>
        new SliceFile(Path.Join(_folder.Value.FullName, $"{Guid.NewGuid():N}.parquet"), write.Columns, isInSource, _files);

    public LoadResult Commit(LoadResult counts, Action<LoadPhase> enter, CancellationToken cancellation)
    {
        enter(LoadPhase.Committing);
        try
        {
            var batches = _files.Select(path => LakeResolver.FileSystem.Resolve(path).GetFile())
                .SelectMany(file => Batches.Of(ParquetDataset.Open(file), cancellation));
            var marks = pages.Stage(counts).Select(page => new MarkChange(page.Pages.Mark, page.Replaces, page.Number));
            var written = writer.Write(write with { Marks = [.. marks] }, batches, cancellation);
            _isCommitted = true;
            return write.Key.Count > 0 ? counts with { RowsInserted = written.Inserted, RowsUpdated = written.Updated } : counts;
        }
        catch (DatabaseException error)
        {
            _isCommitted = error.MayHaveCommitted ? null : false;
            throw;
        }
    }

    public void Dispose()
    {
        pages.Settle(_isCommitted);
        if (_folder.IsValueCreated)
            _folder.Value.Delete(recursive: true);
    }

    private sealed class SliceFile : ISliceOutput
    {
        private readonly FileStream _file;
        private readonly ParquetFileWriter _writer;
        private readonly Schema _given;
        private readonly bool[] _isGiven;
        private readonly List<string> _accepted;

        public SliceFile(string path, Schema given, bool[] isGiven, List<string> accepted)
        {
            (_file, _given, _isGiven, _accepted) = (File.Create(path), given, isGiven, accepted);
            _writer = new ParquetFileWriter(_file, given);
        }

        public void Write(ColumnBatch batch) => _writer.Write(new(_given, [.. batch.Vectors.Where((_, i) => _isGiven[i])], batch.RowCount));

        public void Finish()
        {
            _writer.Finish();
            _file.Dispose();
        }

        public void Accept() => _accepted.Add(_file.Name);

        public void Dispose() => _file.Dispose();
    }
}
