using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>Passes each batch of another reader through a function.</summary>
internal sealed class MappedSliceReader(SliceReader source, Func<ColumnBatch, ColumnBatch> map) : SliceReader
{
    public override long BytesRead => source.BytesRead;

    public override SliceEnd? End => source.End;

    public override ColumnBatch? Next() => source.Next() is { } batch ? map(batch) : null;

    public override void Dispose() => source.Dispose();
}
