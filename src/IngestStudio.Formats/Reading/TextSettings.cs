namespace IngestStudio.Formats.Reading;

/// <summary>How a text file is read: what the user chose, and what was detected for the rest.</summary>
public sealed record TextSettings(
    Setting<string> Encoding,
    Setting<string> Delimiter,
    Setting<string> Quote,
    Setting<string> Escape,
    Setting<string> RowTerminator,
    Setting<bool> HasHeader,
    Setting<int> SkipRows);

public sealed record Setting<T>(T Value, bool IsChosen)
{
    /// <summary>Other values that detection found nearly as likely, best first.</summary>
    internal IReadOnlyList<T> RunnersUp { get; init; } = [];
}
