namespace IngestStudio.Query;

/// <summary>What one session may use.</summary>
internal sealed record QueryLimits
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public long MemoryBytes { get; init; } = Math.Min(2L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    /// <summary>Temporary files, for sorts, joins and groups that outgrow the memory.</summary>
    public long SpillBytes { get; init; } = 16L << 30;
}
