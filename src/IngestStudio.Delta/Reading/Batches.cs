using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Delta;

internal static class Batches
{
    /// <summary>The rows of Parquet files in order, on this thread. A batch is valid until the next one.</summary>
    public static IEnumerable<ColumnBatch> Of(Dataset dataset, CancellationToken cancellation)
    {
        var context = new ReadContext(_ => { }, cancellation) { BatchRows = 1 << 15, BatchBytes = 8 << 20 };
        foreach (var slice in dataset.Plan(long.MaxValue))
        {
            using var reader = dataset.Read(slice, context);
            while (reader.Next() is { } batch)
                yield return batch;
        }
    }
}
