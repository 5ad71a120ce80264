namespace IngestStudio.State;

/// <summary>A script or a notebook. All lakes of one home share them.</summary>
internal sealed class DocumentRecord
{
    public required Guid Id { get; init; }

    public required string Name { get; set; }

    public required bool IsNotebook { get; init; }

    /// <summary>The document as JSON, which holds its own version. Null until it is first saved.</summary>
    public string? Saved { get; set; }

    /// <summary>The same with the edits since then, or null if there are none.</summary>
    public string? Draft { get; set; }
}

/// <summary>SQL that was run.</summary>
internal sealed class QueryRecord
{
    public long Id { get; init; }

    public required string Lake { get; init; }

    /// <summary>A <see cref="Develop.PastQuery"/> as JSON, which holds its own version.</summary>
    public required string Document { get; init; }
}
