using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query;

namespace IngestStudio.Loads.Streams;

/// <summary>What a plan and a dry run show of event time. They take the source as one first batch, so no row is late.</summary>
internal static class WindowPreview
{
    private const int SampleRows = 10_000;

    /// <summary>With the windows of the first rows, closed or not, in place of the rows.</summary>
    public static LoadPlan Show(LoadPlan plan, TableFit fit, CancellationToken cancellation)
    {
        if (fit.Write is not EventTimeAttempt { Windows: not null } attempt)
            return plan;
        var sample = Preview.Read(fit.Rows, SampleRows, cancellation);
        var bad = sample.Rows.Where(row => row.Row < 0).ToList();
        var windows = attempt.Windows.Sample();
        return plan with
        {
            Output = new StreamDataset(plan.Source.Name, windows.Schema, () =>
            {
                var left = new Queue<ColumnBatch>([windows]);
                return () => left.TryDequeue(out var batch) ? batch : null;
            }),
            Warnings = bad is [] ? plan.Warnings
                : [$"Bad rows are in no window: {bad.Count:N0} of the first {sample.Rows.Count:N0}. {bad[0].Finding}", .. plan.Warnings],
        };
    }

    public static LoadResult Tell(LoadResult dryRun, TableFit fit) => fit.Write is EventTimeAttempt { Windows: { } windows }
        ? dryRun with { Warnings = [$"Rows in the table of windows, open ones included: {windows.Count:N0}.", .. dryRun.Warnings] }
        : dryRun;
}
