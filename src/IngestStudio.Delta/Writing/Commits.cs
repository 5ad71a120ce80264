using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Each mode creates the table if there is none.</summary>
internal enum CommitMode
{
    /// <summary>Conflicts with any table that is there first.</summary>
    Create,
    Append,
    Overwrite,

    /// <summary>Replaces chosen files by changed copies: a merge, an update or a delete.</summary>
    Rewrite,

    /// <summary>Replaces files by others with the same rows.</summary>
    Compact,
    Restore,
}

/// <summary>The files that a commit takes out of the table, and what that choice rested on.</summary>
internal sealed record Replacement(IReadOnlyList<AddFile> Removed)
{
    /// <summary>The rows that were looked for. A concurrent commit that adds or removes a file that may hold one conflicts.</summary>
    public RowFilter Scope { get; init; } = RowFilter.All;
}

/// <summary>What the table's history says about a commit.</summary>
internal sealed record CommitDetails(string Operation = "WRITE", string? User = null)
{
    /// <summary>Added to the counts of files, rows and bytes written.</summary>
    public IReadOnlyDictionary<string, long> Metrics { get; init; } = new Dictionary<string, long>();

    /// <summary>In place of the mode and the partition columns.</summary>
    public IReadOnlyDictionary<string, string>? Parameters { get; init; }

    /// <summary>Lets <see cref="TableHistory.FindRun"/> find the commit.</summary>
    public Guid? RunId { get; init; }

    /// <summary>Recorded with the rows. One conflicts if its application has come this far, or commits at the same time.</summary>
    public IReadOnlyList<AppTransaction> Markers { get; init; } = [];
}

internal abstract record CommitOutcome
{
    private CommitOutcome()
    {
    }

    /// <exception cref="CommitException">The commit conflicted, or its outcome is unknown.</exception>
    public long VersionOrThrow() => this switch
    {
        Conflicted conflict => throw new CommitException(conflict.Reason),
        Unknown unknown => throw new CommitException(unknown.Reason),
        _ => ((Committed)this).Version,
    };

    public sealed record Committed(long Version) : CommitOutcome;

    /// <summary>Nothing was committed. <paramref name="Reason"/> is a sentence that names the table.</summary>
    public sealed record Conflicted(long Version, string Reason) : CommitOutcome;

    /// <summary>The store failed and cannot say whether the commit landed, so the data files must be kept.</summary>
    public sealed record Unknown(string Reason) : CommitOutcome;
}

internal sealed class CommitException(string message) : StudioException(message);
