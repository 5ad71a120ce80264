using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>
/// One line of a preview. <paramref name="Row"/> indexes <see cref="Preview.Batch"/>, and is -1 for a rejected row.
/// <paramref name="Finding"/> is set for rejected and repaired rows. <paramref name="Line"/> is 0 in formats without lines.
/// </summary>
public sealed record PreviewRow(int Row, long Line, Finding? Finding);

/// <summary>The first rows of a dataset, with malformed ones in their place. Its cost does not depend on the dataset's size.</summary>
/// <param name="Notes">Skipped lines and remarks.</param>
/// <param name="IsComplete">Whether these are all the rows there are.</param>
public sealed record Preview(ColumnBatch Batch, IReadOnlyList<PreviewRow> Rows, IReadOnlyList<Finding> Notes, bool IsComplete)
{
    internal const int DefaultRows = 1000;

    /// <summary>No more than detection looks at, so that no previewed value can outgrow its type.</summary>
    internal const int TextBytes = 512 << 10;

    private const int FewestRows = 20;
    private const int LongRowBytes = 16 << 20;
    private const int MaxFiles = 64;
    private const int MaxBytesHeld = 32 << 20;

    /// <exception cref="ReadException">The dataset cannot be read as it is.</exception>
    internal static Preview Read(Dataset dataset, int maxRows = DefaultRows, CancellationToken cancellation = default)
    {
        var first = Read(dataset, dataset.Plan(long.MaxValue), maxRows, 0, TextBytes, cancellation);
        var wanted = Math.Min(maxRows, FewestRows);
        if (first.IsComplete || first.Rows.Count >= wanted || first.Batch.ByteSize < TextBytes / 2)
            return first;
        try
        {
            return Read(dataset, dataset.Plan(long.MaxValue), wanted, 0, LongRowBytes, cancellation);
        }
        catch (Exception error) when (error is OutgrownException or ReadException)
        {
            // Very long rows are read past what detection saw, but only while that shows more.
            return first;
        }
    }

    /// <summary>The rows around a finding, however deep in the file it is. Pass the dataset of the report that found it.</summary>
    internal static Preview At(Dataset dataset, Finding finding, int maxRows = DefaultRows, CancellationToken cancellation = default) =>
        dataset.SliceAt(finding) is var (slice, linesBefore) && slice.Start > 0
            ? Read(dataset, [slice], maxRows, linesBefore, TextBytes, cancellation) with { IsComplete = false }
            : Read(dataset, maxRows, cancellation);

    private static Preview Read(
        Dataset dataset, IEnumerable<Slice> slices, int maxRows, long linesBefore, int budget, CancellationToken cancellation)
    {
        var (kept, rows, notes) = (new ColumnBatch(dataset.Schema), new List<PreviewRow>(), dataset.Findings.ToList());
        var files = 0;
        foreach (var slice in slices)
        {
            if (rows.Count >= maxRows || ++files > MaxFiles || !ReadSlice(slice))
                return new Preview(kept, rows, notes, IsComplete: false);
        }

        return new Preview(kept, rows, notes, IsComplete: true);

        bool ReadSlice(Slice slice)
        {
            var (marked, position) = (new Queue<Finding>(), 0L);
            var context = new ReadContext(Report, cancellation)
            {
                BatchRows = maxRows - rows.Count + 1,
                ByteBudget = budget,
                ChunkBytes = 64 << 10,
            };
            using var reader = dataset.Read(slice, context);
            while (reader.Next() is { } batch)
            {
                for (var row = 0; row < batch.RowCount; row++, position++)
                {
                    if (!PlaceRejected() || rows.Count >= maxRows)
                        return false;
                    var repair = marked.TryPeek(out var next) && next.RowsBefore == position ? marked.Dequeue() : null;
                    rows.Add(new PreviewRow(kept.RowCount, batch.Lines is { } lines ? lines[row] + linesBefore : 0, repair));
                    kept.AppendFrom(batch, row);
                }

                if (kept.ByteSize > MaxBytesHeld)
                    return false;
            }

            return PlaceRejected() && reader.End?.Reason != StopReason.BudgetSpent;

            void Report(Finding finding)
            {
                finding = finding.After(linesBefore);
                if (finding.Effect is FindingEffect.Rejected or FindingEffect.Repaired)
                    marked.Enqueue(finding);
                else if (notes.Count < maxRows)
                    notes.Add(finding);
            }

            bool PlaceRejected()
            {
                while (marked.TryPeek(out var next) && next.Effect == FindingEffect.Rejected && next.RowsBefore <= position)
                {
                    if (rows.Count >= maxRows)
                        return false;
                    rows.Add(new PreviewRow(-1, next.Line, marked.Dequeue()));
                }

                return true;
            }
        }
    }
}
