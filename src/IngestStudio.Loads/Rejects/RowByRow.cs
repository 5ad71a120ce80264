using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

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
