namespace IngestStudio.Formats.Reading;

/// <summary>How a whole dataset is read.</summary>
internal sealed record ScanOptions
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Null picks a size that keeps all threads busy.</summary>
    public long? SliceBytes { get; init; }

    /// <summary>Reads whole files, one after another, so that no slice is ever taken back.</summary>
    public bool IsSequential { get; init; }

    /// <summary>Large for a writer of row groups. For a consumer that only looks at rows, small enough to stay in the cache.</summary>
    public int BatchRows { get; init; } = ReadContext.RowGroupRows;

    public bool ReportsOddValues { get; init; }

    public SliceDelegation? Delegation { get; init; }

    public ScanMeter Meter { get; init; } = new();

    public CancellationToken Cancellation { get; init; }
}

/// <summary>Counters that a scan updates and anyone may poll, so an observer can never slow it down.</summary>
internal sealed class ScanMeter
{
    private long _bytes;
    private long _rows;
    private long _rejected;

    public long Bytes => Interlocked.Read(ref _bytes);

    public long Rows => Interlocked.Read(ref _rows);

    public long Rejected => Interlocked.Read(ref _rejected);

    /// <summary>True while the whole dataset is read to find types that fit every row.</summary>
    public bool IsSettling { get; private set; }

    public void Add(long bytes, long rows, long rejected)
    {
        Interlocked.Add(ref _bytes, bytes);
        Interlocked.Add(ref _rows, rows);
        Interlocked.Add(ref _rejected, rejected);
    }

    public void Restart(bool settling)
    {
        Add(-Bytes, -Rows, -Rejected);
        IsSettling = settling;
    }
}
