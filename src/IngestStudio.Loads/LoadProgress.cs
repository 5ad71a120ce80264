namespace IngestStudio.Loads;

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
