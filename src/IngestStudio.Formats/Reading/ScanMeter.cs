namespace IngestStudio.Formats.Reading;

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
