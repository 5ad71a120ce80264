namespace IngestStudio.Runs;

/// <summary>What a saved load adds to its runs.</summary>
internal sealed record RunConduct(TimeProvider Clock)
{
    public RetryPolicy Retries { get; init; } = RetryPolicy.None;

    /// <summary>Keeps other runs of the same load out, and is given up before the run is seen to end.</summary>
    public IDisposable? Turn { get; init; }

    /// <summary>Reports a failed run, and says how that went.</summary>
    public Func<LoadRun, Task<string>>? ReportFailure { get; init; }
}
