namespace IngestStudio.Delta;

/// <summary>Progress and cancellation of work on a table. Safe to poll from any thread.</summary>
internal sealed class TableJob(CancellationToken cancellation = default)
{
    private long _done;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>The files to go through; 0 until they are known.</summary>
    public int FilesTotal { get; set; }

    public long FilesDone => Interlocked.Read(ref _done);

    /// <summary>Counts each file once the caller has finished with it, and stops if the job is cancelled.</summary>
    public IEnumerable<T> Track<T>(IEnumerable<T> files)
    {
        foreach (var file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return file;
            Interlocked.Increment(ref _done);
        }
    }
}

/// <summary>What a restore or a compaction did. If it changed nothing, <paramref name="Version"/> is the one that it found.</summary>
internal sealed record TableChange(long Version, bool IsCommitted, int FilesAdded, int FilesRemoved);
