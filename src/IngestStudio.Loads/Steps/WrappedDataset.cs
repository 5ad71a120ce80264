using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Steps;

/// <summary>
/// Another dataset's files and slices, with something done to its rows. It cannot be settled: settle the source and wrap it anew.
/// </summary>
internal abstract class WrappedDataset(Dataset source, Schema schema) : Dataset
{
    internal override string Name => Source.Name;

    internal override string Format => Source.Format;

    internal override Schema Schema => schema;

    internal override long Bytes => Source.Bytes;

    internal override IReadOnlyList<Finding> Findings => Source.Findings;

    internal override int FileCount => Source.FileCount;

    internal override bool IsSequential => Source.IsSequential;

    protected Dataset Source { get; } = source;

    internal override Dataset PartOf(Slice slice) => Source.PartOf(slice);

    internal override IEnumerable<Slice> Plan(long sliceBytes) => Source.Plan(sliceBytes);
}
