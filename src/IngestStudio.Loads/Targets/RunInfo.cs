namespace IngestStudio.Loads.Targets;

internal sealed record RunInfo(Guid Id, string? User)
{
    public const long UsualMergeMemoryBytes = 128 << 20;

    public DateTimeOffset Started { get; init; } = DateTimeOffset.UtcNow;

    /// <summary>Another attempt with this id has gone before, perhaps in a process that only seems dead.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>Each writes a page that the commit makes count, so that no later run does the same work again.</summary>
    public IReadOnlyList<Func<LoadResult, StagedPage>> Pages { get; init; } = [];

    /// <summary>For a stream that has proved its settings: a batch of nothing but bad rows is no reason to stop.</summary>
    public bool MayRejectAll { get; init; }

    /// <summary>Null for a load.</summary>
    public StatementCommit? Statement { get; init; }

    public long MergeMemoryBytes { get; init; } = UsualMergeMemoryBytes;
}
