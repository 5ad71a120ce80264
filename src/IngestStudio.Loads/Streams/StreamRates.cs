namespace IngestStudio.Loads.Streams;

internal static class StreamRates
{
    private const double ShortestSpanSeconds = 10;
    private const int IntervalsSpanned = 3;

    /// <summary>Works the rates out from the batches that ended lately.</summary>
    public static StreamProgress WithRates(this StreamProgress progress, double intervalSeconds, DateTimeOffset now)
    {
        var span = TimeSpan.FromSeconds(Math.Max(ShortestSpanSeconds, IntervalsSpanned * intervalSeconds));
        var all = progress.RecentBatches;
        var recent = all.Where(batch => now - EndOf(batch) <= span).ToList();
        if (recent.Count == 0)
            return progress with { InputRate = 0, ProcessingRate = 0 };

        // A batch holds what arrived since the one before it began, or, after a lull, within the last interval.
        var before = recent.Count < all.Count
            ? all[all.Count - recent.Count - 1].StartedAt
            : recent[0].StartedAt.AddSeconds(-intervalSeconds);
        var from = new[] { before, recent[0].StartedAt - span }.Max();
        var until = new[] { recent[^1].StartedAt, now.AddSeconds(-intervalSeconds - recent[^1].Seconds) }.Max();
        var rows = recent.Sum(batch => batch.RowsLoaded + batch.RowsRejected + batch.RowsFiltered);
        return progress with
        {
            InputRate = Math.Round(rows / Math.Max((until - from).TotalSeconds, Math.Max(0.001, recent.Sum(batch => batch.Seconds))), 1),
            ProcessingRate = Math.Round(rows / Math.Max(0.001, recent.Sum(batch => batch.Seconds)), 1),
        };
    }

    private static DateTimeOffset EndOf(StreamBatch batch) => batch.StartedAt.AddSeconds(batch.Seconds);
}
