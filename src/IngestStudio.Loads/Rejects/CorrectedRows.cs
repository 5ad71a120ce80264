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

/// <summary>Reads one correction after another. Whatever comes of one carries its number as the line.</summary>
internal sealed class RowByRow(IEnumerable<RejectedRow> rows, ReadContext context, Func<RejectedRow, ReadContext, SliceReader> open)
    : SliceReader
{
    private IEnumerator<ColumnBatch>? _batches;

    public override long BytesRead => 0;

    public override ColumnBatch? Next() => (_batches ??= rows.SelectMany(Read).GetEnumerator()).MoveNext() ? _batches.Current : null;

    public override void Dispose() => _batches?.Dispose();

    private List<ColumnBatch> Read(RejectedRow row)
    {
        var (batches, isAccountedFor) = (new List<ColumnBatch>(), false);
        try
        {
            using var reader = open(row, context with { Report = Report, BatchRows = 1024 });
            while (reader.Next() is { } batch)
            {
                batches.Add(new ColumnBatch(batch.Schema) { Lines = new FixedVector<long>(DataType.Long) });
                VectorCopy.Append(batches[^1], batch);
                batches[^1].Lines!.AppendMany(batch.RowCount).Fill(row.Line);
            }

            if (!isAccountedFor && batches.Sum(batch => batch.RowCount) == 0)
                Reject("This text is not a row of the table.");
        }
        catch (Exception error) when (error is OutgrownException or ReadException)
        {
            batches.Clear();
            Reject(error is ReadException unreadable
                ? unreadable.Finding.Message
                : $"The row does not fit the columns of its file. {error.Message}");
        }

        return batches;

        void Reject(string message) => Report(new Finding(FindingKind.WrongType, FindingEffect.Rejected, row.File, message));

        void Report(Finding finding)
        {
            isAccountedFor |= finding.Effect is FindingEffect.Rejected or FindingEffect.Filtered;
            context.Report(finding with { Line = row.Line });
        }
    }
}
