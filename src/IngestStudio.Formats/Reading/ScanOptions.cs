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

    /// <summary>Its threads take only the time that others leave, so that pages stay quick beside it.</summary>
    public bool GivesWay { get; init; }

    public bool ReportsOddValues { get; init; }

    public SliceDelegation? Delegation { get; init; }

    public ScanMeter Meter { get; init; } = new();

    public CancellationToken Cancellation { get; init; }
}
