using IngestStudio.Formats.Reading;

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
    public IReadOnlyList<RejectedRow> BadRowExamples { get; init; } = [];

    /// <summary>The address of the file with the quarantined rows, if there are any.</summary>
    public string? Rejects { get; init; }

    /// <summary>Sentences about what the user should know, such as a guessed encoding.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

public enum LoadPhase
{
    Planning,
    Reading,

    /// <summary>A late value broke an inferred type. The source is read once for its types, and then loaded from the start.</summary>
    CheckingTypes,
    Committing,

    /// <summary>The source has been read, and the files that hold its keys are being rewritten.</summary>
    Merging,
}

public sealed record LoadProgress(LoadPhase Phase, long BytesRead, long BytesTotal, long RowsLoaded, long RowsRejected);

/// <summary>A quarantined row. <paramref name="Kind"/> is a finding kind in kebab case, such as <c>too-many-fields</c>.</summary>
public sealed record RejectedRow(string File, long Line, long ByteOffset, string Kind, string Reason, string RawText)
{
    /// <summary>
    /// Set if the row was rejected after it was read: the index of the step, -1 for the declared schema, or the number of steps
    /// for the table's types. <see cref="RawText"/> is then the row as JSON.
    /// </summary>
    public int? Stage { get; init; }

    internal static RejectedRow Of(Finding finding) =>
        new(finding.File, finding.Line, finding.ByteOffset, finding.KindName, finding.Message, finding.RawText ?? "")
        {
            Stage = finding.Stage,
        };
}
