using System.Globalization;

namespace IngestStudio.Delta;

/// <summary>What the log tells of one version. Writers need not record anything, so all but the version and time may be missing.</summary>
internal sealed record TableCommit(
    long Version,
    DateTimeOffset Time,
    string? Operation,
    string? User,
    string? Engine,
    IReadOnlyDictionary<string, string> Parameters,
    IReadOnlyDictionary<string, string> Metrics)
{
    /// <summary>The load that made the commit.</summary>
    public Guid? RunId { get; init; }

    /// <summary>The rows in the files that were written, copied ones included.</summary>
    public long? RowsWritten => Metric("numOutputRows", "num_added_rows", "num_output_rows");

    public long? RowsInserted => Metric("numTargetRowsInserted", "num_target_rows_inserted");

    public long? RowsUpdated => Metric("numTargetRowsUpdated", "numUpdatedRows", "num_target_rows_updated", "num_updated_rows");

    public long? RowsDeleted => Metric("numTargetRowsDeleted", "numDeletedRows", "num_target_rows_deleted", "num_deleted_rows");

    public long? RowsRejected => Metric("numRejectedRows");

    private long? Metric(params string[] names) => names
        .Select(name => long.TryParse(Metrics.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var value) ? value : (long?)null)
        .FirstOrDefault(value => value is not null);
}
