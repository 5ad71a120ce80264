namespace IngestStudio.Loads;

/// <summary>What a stream has done since it began or was last reset, and how it is doing now.</summary>
public sealed record StreamProgress
{
    public long Batches { get; init; }

    public long RowsLoaded { get; init; }

    public long RowsRejected { get; init; }

    /// <summary>Left out by a step, as duplicates, or for being late.</summary>
    public long RowsFiltered { get; init; }

    public long RowsLate { get; init; }

    /// <summary>Windows that end at or before this time are closed.</summary>
    public DateTimeOffset? Watermark { get; init; }

    /// <summary>The files or events that wait.</summary>
    public long Backlog { get; init; }

    /// <summary>Rows that arrive per second, over the last batches. It falls to 0 when no more come.</summary>
    public double InputRate { get; init; }

    /// <summary>Rows per second while the last batches ran.</summary>
    public double ProcessingRate { get; init; }

    /// <summary>The last 50, oldest first.</summary>
    public IReadOnlyList<StreamBatch> RecentBatches { get; init; } = [];

    /// <summary>Files that could not be loaded. Each is tried again once it changes.</summary>
    public IReadOnlyList<FileNotice> SetAside { get; init; } = [];

    /// <summary>Files that have changed since they were loaded, and are not loaded again.</summary>
    public IReadOnlyList<FileNotice> Changed { get; init; } = [];

    /// <summary>The passing fault, such as a broker that is down, that the stream is waiting out.</summary>
    public string? Trouble { get; init; }
}

/// <summary>One committed batch.</summary>
/// <param name="Id">Names its files in <c>_rejects</c> and <c>_late</c>.</param>
/// <param name="Inputs">The files or events that it took.</param>
/// <param name="Version">The table's version that holds it.</param>
public sealed record StreamBatch(long Number, Guid Id, DateTimeOffset StartedAt, double Seconds, long Inputs, long Version)
{
    public long RowsLoaded { get; init; }

    public long RowsRejected { get; init; }

    public long RowsFiltered { get; init; }

    public long RowsLate { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="File">As messages show it, which in the studio's lake is its address.</param>
public sealed record FileNotice(string File, string Reason);
