namespace IngestStudio.State;

/// <summary>Read options that were saved for the files that match a pattern.</summary>
internal sealed class ChoiceRecord
{
    public const int CurrentFormatVersion = 1;

    /// <summary>The real location that <see cref="Pattern"/> starts from: the lake's folder.</summary>
    public required string Root { get; init; }

    public required string Pattern { get; init; }

    /// <summary>The version of <see cref="Document"/>.</summary>
    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>The options as JSON, in the shape that the API takes.</summary>
    public required string Document { get; init; }
}

/// <summary>A recipe that was saved under a name. All lakes of one home share them.</summary>
internal sealed class RecipeRecord
{
    public required string Name { get; init; }

    /// <summary>The recipe as JSON, which holds its own version.</summary>
    public required string Document { get; init; }
}
