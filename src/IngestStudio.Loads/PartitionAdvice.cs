using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>Warns of partition columns with so many values that the table becomes a heap of tiny files.</summary>
internal static class PartitionAdvice
{
    private const int Many = 200;
    private const int FewRows = 100_000;

    public static bool AreTooMany(long partitions, long rows) => partitions > Many && rows / partitions < FewRows;

    public static string Warning(IReadOnlyList<string> columns, string gives) =>
        $"Partitioning by {string.Join(", ", columns)} gives {gives}. So many small files make a table slow to read; choose a column with "
            + "fewer values.";

    public static IEnumerable<string> FromFirstRows(Dataset rows, IReadOnlyList<string> columns, CancellationToken cancellation)
    {
        if (columns.Count == 0)
            return [];
        var (batch, places) = (Preview.Read(rows, cancellation: cancellation).Batch, columns.Select(rows.Schema.IndexOf).ToList());
        var partitions = Enumerable.Range(0, batch.RowCount)
            .DistinctBy(row => string.Join('\n', places.Select(column => batch.GetText(row, column)))).Count();
        return partitions > Many ? [Warning(columns, $"{partitions:N0} partitions in the first {batch.RowCount:N0} rows alone")] : [];
    }
}
