using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>The Parquet files of one slice.</summary>
internal sealed class SliceFiles(
    LakeLocation table, Schema schema, IReadOnlyList<string> partitions, Guid run, Action<IReadOnlyList<AddFile>> accept) : ISliceOutput
{
    private readonly DataFileWriter _writer = new(table, schema, partitions) { Run = run };
    private IReadOnlyList<AddFile> _files = [];

    public void Write(ColumnBatch batch) => _writer.Write(batch);

    public void Finish() => _files = _writer.Finish();

    public void Accept()
    {
        accept(_files);
        _files = [];
    }

    public void Dispose()
    {
        _writer.Dispose();
        DataFileWriter.Delete(table, _files);
    }
}
