namespace IngestStudio.Components.Develop;

public enum EditorCommand
{
    Run,
    RunAndAdvance,
    Save,
}

/// <summary>What an editor holds. <paramref name="Line"/> and <paramref name="Column"/> are where the selection starts.</summary>
/// <param name="Text">Null if it could not be fetched.</param>
internal sealed record EditorText(
    int Version = 0, string? Text = null, string Selection = "", int Line = 1, int Column = 1, bool IsTooLong = false);
