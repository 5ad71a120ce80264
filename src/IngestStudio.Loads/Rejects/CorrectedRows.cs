using System.Text;
using IngestStudio.Formats;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;
using IngestStudio.Loads.Steps;

namespace IngestStudio.Loads;

/// <summary>In place of a source's rows, the corrected text of those that its reader rejected, each read as its own file is.</summary>
internal sealed class CorrectedText(Dataset source, List<RejectedRow> rows) : WrappedDataset(source, source.Schema)
{
    internal override IEnumerable<Slice> Plan(long sliceBytes)
    {
        var files = Source.Plan(long.MaxValue).DistinctBy(slice => Source.PartOf(slice).Name)
            .ToDictionary(slice => Source.PartOf(slice).Name);
        return rows.Select(row => row.File).Distinct().Select(name => files.GetValueOrDefault(name)
            ?? throw new LoadException($"{name} is no longer in the source, so how to read its rows is not known."));
    }

    internal override SliceReader Read(Slice slice, ReadContext context) => new RowByRow(
        rows.Where(row => row.File == Source.PartOf(slice).Name), context, (row, own) =>
            Source.Read(slice, own with { Replacement = Encoding.UTF8.GetBytes(row.RawText) }));

    internal override Dataset ReadAs(Schema types, bool declared) => new CorrectedText(Source.ReadAs(types, declared), rows);
}

/// <summary>A stage's input, followed by the corrected rows that this stage rejected, which are JSON.</summary>
internal sealed class CorrectedValues(Dataset input, List<RejectedRow> rows, LakeFile quarantine) : WrappedDataset(input, input.Schema)
{
    internal override int FileCount => Source.FileCount + 1;

    internal override Dataset PartOf(Slice slice) => slice.File == Source.FileCount ? this : Source.PartOf(slice);

    internal override IEnumerable<Slice> Plan(long sliceBytes) =>
        Source.Plan(sliceBytes).Append(new Slice(Source.FileCount, 0, long.MaxValue, 0));

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        slice.File < Source.FileCount ? Source.Read(slice, context) : new RowByRow(rows, context, (row, own) =>
    {
        var record = FileFormats.OpenText(new MemoryContent(quarantine, Encoding.UTF8.GetBytes(row.RawText)),
            new OpenContext(ReadOptions.Detect, context.Cancellation)).ReadAs(Schema, declared: true);
        var places = TypeUnion.Match(Schema, record.Schema);
        if (record.Format != "json"
            || record.Schema.Where((column, i) => places[i] < 0 || !TypeUnion.Widens(column.Type, Schema[places[i]].Type)).Any())
        {
            throw ReadException.Unreadable(Name, $"The row must be a JSON object with the fields {SchemaDifference.List(Schema)}.");
        }

        return new MappedSliceReader(record.Read(record.Plan(long.MaxValue).Single(), own),
            new BatchProjector(Schema, TypeUnion.Match(record.Schema, Schema)).Project);
    });
}
