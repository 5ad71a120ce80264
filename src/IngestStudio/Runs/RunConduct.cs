namespace IngestStudio.Runs;

/// <summary>What a saved load, or a cluster, adds to a run.</summary>
internal sealed record RunConduct(TimeProvider Clock)
{
    public RetryPolicy Retries { get; init; } = RetryPolicy.None;

    /// <summary>Keeps other runs of the same load out, and is given up before the run is seen to end.</summary>
    public IDisposable? Turn { get; init; }

    /// <summary>In a cluster: the workers. A run there is not ended by its server's stop, but left for another node.</summary>
    public Loads.Sharing.ISliceCrew? Crew { get; init; }

    /// <summary>Reports a failed run, and says how that went.</summary>
    public Func<LoadRun, Task<string>>? ReportFailure { get; init; }
}
