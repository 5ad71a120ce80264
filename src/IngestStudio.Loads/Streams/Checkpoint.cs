namespace IngestStudio.Loads.Streams;

/// <summary>Where a stream stands after a batch. The files that it has taken are in the table's ledger.</summary>
internal sealed record Checkpoint
{
    private const int BatchesKept = 50;

    /// <summary>The source's columns, as a Delta schema. Null before the first batch.</summary>
    public string? Schema { get; init; }

    /// <summary>For a topic: the next offset of each partition.</summary>
    public IReadOnlyDictionary<int, long>? Offsets { get; init; }

    /// <summary>For a topic: the last event that was read.</summary>
    public Landmark? Landmark { get; init; }

    /// <summary>Whether an <see cref="EventTimeState"/> lies beside the page.</summary>
    public bool HasEventTime { get; init; }

    public StreamProgress Progress { get; init; } = new();

    public Checkpoint With(StreamBatch batch) => this with
    {
        Progress = Progress with
        {
            Batches = batch.Number,
            RowsLoaded = Progress.RowsLoaded + batch.RowsLoaded,
            RowsRejected = Progress.RowsRejected + batch.RowsRejected,
            RowsFiltered = Progress.RowsFiltered + batch.RowsFiltered,
            RowsLate = Progress.RowsLate + batch.RowsLate,
            RecentBatches = [.. Progress.RecentBatches.TakeLast(BatchesKept - 1), batch],
        },
    };
}
