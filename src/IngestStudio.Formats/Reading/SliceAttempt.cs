namespace IngestStudio.Formats.Reading;

/// <summary>Has a slice read by another process. Null if none did, and it must be read here.</summary>
internal delegate ForeignSlice? SliceDelegation(Slice slice, CancellationToken cancellation);

/// <param name="Consumer">Has had the slice's rows, and waits to be accepted.</param>
internal sealed record ForeignSlice(ISliceConsumer Consumer, SliceEnd? End, long Rows, long Rejected);

/// <summary>One reading of one slice. A failure is part of the outcome, because it may come from a wrongly guessed start.</summary>
internal sealed class SliceAttempt(ScanMeter meter)
{
    private static readonly SemaphoreSlim OwnCores = new(Environment.ProcessorCount);

    private long _bytes;
    private long _rows;
    private long _rejected;

    public ISliceConsumer? Consumer { get; private set; }

    public SliceEnd? End { get; private set; }

    public Exception? Error { get; private set; }

    public static SliceAttempt Of(Dataset dataset, Slice slice, IScanConsumer consumer, ScanOptions options)
    {
        var attempt = new SliceAttempt(options.Meter);
        try
        {
            if (options.Delegation?.Invoke(slice, options.Cancellation) is { } foreign)
            {
                (attempt.Consumer, attempt.End) = (foreign.Consumer, foreign.End);
                attempt.Count(slice.Bytes, foreign.Rows, foreign.Rejected);
            }
            else if (options.Delegation is null)
            {
                attempt.Read(dataset, slice, consumer, options);
            }
            else
            {
                // There is a thread for each core of the other processes, which may be far more than this one can bear.
                OwnCores.Wait(options.Cancellation);
                try
                {
                    attempt.Read(dataset, slice, consumer, options);
                }
                finally
                {
                    OwnCores.Release();
                }
            }
        }
        catch (Exception error)
        {
            attempt.Error = error;
        }

        return attempt;
    }

    public void Discard()
    {
        Count(-_bytes, -_rows, -_rejected);
        Consumer?.Dispose();
    }

    private void Read(Dataset dataset, Slice slice, IScanConsumer scan, ScanOptions options)
    {
        var consumer = Consumer = scan.BeginSlice(slice);
        using var reader = dataset.Read(slice,
            new ReadContext(Report, options.Cancellation) { BatchRows = options.BatchRows, ReportsOddValues = options.ReportsOddValues });
        while (reader.Next() is { } batch)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            consumer.Take(batch);
            Count(Math.Min(reader.BytesRead, slice.Bytes) - _bytes, batch.RowCount, 0);
        }

        consumer.Finish();
        Count(slice.Bytes - _bytes, 0, 0);
        End = reader.End;

        void Report(Finding finding)
        {
            if (finding.Effect == FindingEffect.Rejected)
                Count(0, 0, 1);
            consumer.Report(finding);
        }
    }

    private void Count(long bytes, long rows, long rejected)
    {
        (_bytes, _rows, _rejected) = (_bytes + bytes, _rows + rows, _rejected + rejected);
        meter.Add(bytes, rows, rejected);
    }
}
