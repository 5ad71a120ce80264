using System.Runtime.ExceptionServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>
/// Reads a whole dataset on several threads. A text slice starts at a guessed row boundary, so its outcome counts only
/// once the slice before it has ended exactly there; otherwise it is read again from the true boundary.
/// </summary>
internal static class DatasetScan
{
    private const long SmallestSlice = 4 << 20;
    private const long LargestSlice = 128 << 20;

    /// <summary>Scans, and when a late value outgrows the inferred schema, settles it and scans again with a new consumer.</summary>
    public static (Dataset Dataset, T Consumer) Run<T>(Dataset dataset, Func<Dataset, T> begin, ScanOptions options)
        where T : IScanConsumer => Settling(dataset, options, rows => (rows, Pass(rows, begin(rows), options)));

    /// <summary>Does work that reads the whole dataset, and does it again on the settled one if a late value outgrows the schema.</summary>
    public static T Settling<T>(Dataset dataset, ScanOptions options, Func<Dataset, T> work)
    {
        try
        {
            return work(dataset);
        }
        catch (OutgrownException)
        {
            options.Meter.Restart(settling: true);
            var settled = dataset.Settle(options);
            options.Meter.Restart(settling: false);
            return work(settled);
        }
    }

    /// <summary>One pass. The consumer is disposed if it fails.</summary>
    public static T Pass<T>(Dataset dataset, T consumer, ScanOptions options)
        where T : IScanConsumer
    {
        try
        {
            options = options.IsSequential || dataset.IsSequential ? options with { Threads = 1, SliceBytes = long.MaxValue } : options;
            using var workers = new SliceWorkers(
                dataset, consumer, options, [.. dataset.Plan(options.SliceBytes ?? SliceSize(dataset, options))]);
            AcceptInOrder(workers);
            return consumer;
        }
        catch
        {
            consumer.Dispose();
            throw;
        }
    }

    /// <summary>One pass on this thread, for output that must keep the order of the rows. Gives their number.</summary>
    /// <exception cref="OutgrownException">Settle the dataset and start again.</exception>
    public static long InOrder(Dataset dataset, ReadContext context, ScanMeter meter, Action<ColumnBatch> take)
    {
        var rows = 0L;
        foreach (var slice in dataset.Plan(long.MaxValue))
        {
            using var reader = dataset.Read(slice, context);
            for (var done = 0L; reader.Next() is { } batch; done = reader.BytesRead)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                take(batch);
                rows += batch.RowCount;
                meter.Add(reader.BytesRead - done, batch.RowCount, 0);
            }
        }

        return rows;
    }

    private static long SliceSize(Dataset dataset, ScanOptions options)
    {
        // A whole number of rounds, so that no thread idles at the end.
        var rounds = (dataset.Bytes / (LargestSlice * options.Threads)) + 1;
        return Math.Max(SmallestSlice, (dataset.Bytes / (rounds * options.Threads)) + 1);
    }

    private static void AcceptInOrder(SliceWorkers workers)
    {
        var (file, linesBefore, previous) = (-1, 0L, (SliceEnd?)null);
        for (var i = 0; i < workers.Slices.Count; i++)
        {
            var slice = workers.Slices[i];
            if (slice.File != file)
                (file, linesBefore, previous) = (slice.File, 0, null);
            if (previous is not null && (previous.Reason == StopReason.EndOfTable || previous.Offset >= slice.End))
            {
                workers.Take(i).Discard();
                continue;
            }

            var attempt = workers.Take(i);
            if (previous is not null && previous.Offset != slice.Start)
            {
                attempt.Discard();
                attempt = workers.Attempt(slice with { Start = previous.Offset });
            }

            using (attempt.Consumer)
            {
                if (attempt.Error is ReadException { Finding.Line: > 0 } error && linesBefore > 0)
                    throw new ReadException(error.Finding.After(linesBefore), error.InnerException);
                if (attempt.Error is not null)
                    ExceptionDispatchInfo.Throw(attempt.Error);
                attempt.Consumer!.Accept(linesBefore);
            }

            previous = attempt.End;
            linesBefore += attempt.End?.Lines ?? 0;
        }
    }
}
