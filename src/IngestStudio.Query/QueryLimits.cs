namespace IngestStudio.Query;

/// <summary>What one session may use.</summary>
internal sealed record QueryLimits
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public long MemoryBytes { get; init; } = Math.Min(2L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    /// <summary>Temporary files, for sorts, joins and groups that outgrow the memory.</summary>
    public long SpillBytes { get; init; } = 16L << 30;

    /// <summary>For one statement of a script. Null, as for those below, is no limit.</summary>
    public TimeSpan? Time { get; init; }

    /// <summary>Where a script's result is cut.</summary>
    public long? ResultRows { get; init; }

    /// <summary>A script's result ends with the batch that reaches this size.</summary>
    public long? ResultBytes { get; init; }

    /// <summary>For a session in a server, which must leave room for the others.</summary>
    public static QueryLimits Shared => new()
    {
        Threads = Math.Max(2, Environment.ProcessorCount / 2),
        MemoryBytes = Math.Min(2L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4),
        Time = TimeSpan.FromMinutes(30),
        ResultRows = 10_000_000,
        ResultBytes = 1L << 30,
    };
}
