namespace IngestStudio.Loads;

/// <summary>A finished load. <see cref="RowsRead"/> is always the sum of the three other counts.</summary>
/// <param name="Version">The table's version afterwards.</param>
public sealed record LoadResult(long RowsLoaded, long RowsRejected, long RowsFiltered, long Version)
{
    public long RowsRead => RowsLoaded + RowsRejected + RowsFiltered;

    /// <summary>For a merge: the source rows whose key the table did not have.</summary>
    public long? RowsInserted { get; init; }

    /// <summary>For a merge: the table's rows whose key the source has.</summary>
    public long? RowsUpdated { get; init; }

    /// <summary>Titles, footers, comments and other lines that are not data.</summary>
    public long LinesSkipped { get; init; }

    /// <summary>True when the table existed and the mode was <see cref="WriteMode.Ignore"/>.</summary>
    public bool WasIgnored { get; init; }

    /// <summary>True when an incremental load found no new file or row, and so made no version.</summary>
    public bool HadNothingNew { get; init; }

    /// <summary>The first few bad rows.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    internal IReadOnlyList<RejectedRow> BadRowExamples { get; init; } = [];

    /// <summary>The address of the file with the quarantined rows, if there are any.</summary>
    public string? Rejects { get; init; }

    /// <summary>Sentences about what the user should know, such as a guessed encoding.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
