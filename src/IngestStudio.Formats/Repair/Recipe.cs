namespace IngestStudio.Formats.Repair;

/// <summary>Repairs that are made while a file is read. The file itself is not changed.</summary>
public sealed record Recipe
{
    internal const int CurrentFormatVersion = 1;

    internal static Recipe Empty { get; } = new();

    /// <summary>The remedies that change no cell text, and that act only where one reading is clearly best.</summary>
    internal static Recipe Suggested { get; } = new()
    {
        Steps =
        [
            new(Remedy.Resplit), new(Remedy.Rejoin), new(Remedy.UseOtherDelimiter), new(Remedy.SplitFusedFields),
            new(Remedy.QuoteAsText), new(Remedy.RemoveEmptyField),
        ],
    };

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>
    /// For a malformed row, steps for that very row are tried first, the latest of them winning; then those for its kind; then the rest.
    /// </summary>
    public IReadOnlyList<RepairStep> Steps { get; init; } = [];

    internal bool IsEmpty => Steps.Count == 0;

    internal Recipe With(RepairStep step) => this with { Steps = [.. Steps, step] };

    public bool Equals(Recipe? other) => other is not null && FormatVersion == other.FormatVersion && Steps.SequenceEqual(other.Steps);

    public override int GetHashCode() => Steps.Aggregate(FormatVersion, HashCode.Combine);
}
