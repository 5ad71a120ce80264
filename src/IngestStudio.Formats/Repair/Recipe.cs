using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

public enum Remedy
{
    /// <summary>Cuts a file or a line that lost its row terminators into rows.</summary>
    Resplit,

    /// <summary>Joins the lines of a row that a line break split, keeping the break in the value.</summary>
    Rejoin,
    QuoteAsText,
    RemoveEmptyField,
    SplitFusedFields,
    UseOtherDelimiter,

    /// <summary>Fills a short row with nulls: at its end, or from a chosen column.</summary>
    Pad,

    /// <summary>Puts surplus fields, with their delimiters, into a chosen column.</summary>
    MergeSurplus,

    /// <summary>
    /// Replaces one cell text or, for the kind <see cref="FindingKind.WrongType"/>, all that are out of place in a column.
    /// </summary>
    ReplaceValue,

    /// <summary>Reads bytes that the encoding does not allow as U+FFFD.</summary>
    ReplaceInvalidBytes,
    EditRow,
    Quarantine,

    /// <summary>Reads a column's currency amounts as numbers and its null markers as nulls.</summary>
    Convert,
    ReadDayFirst,
    ReadMonthFirst,
    ReadDecimalComma,
    ReadDecimalPoint,
}

/// <summary>One remedy, and where it applies. Without <see cref="Kind"/> and <see cref="Row"/> it applies wherever it can.</summary>
public sealed record RepairStep(Remedy Remedy)
{
    /// <summary>Only rows with this fault.</summary>
    [JsonConverter(typeof(KindNames))]
    public FindingKind? Kind { get; init; }

    /// <summary>Only rows with exactly this raw text. Text, unlike a line number, stays right in another file.</summary>
    public string? Row { get; init; }

    public string? Column { get; init; }

    /// <summary>The cell text that <see cref="Remedy.ReplaceValue"/> looks for.</summary>
    public string? Find { get; init; }

    /// <summary>The new cell text, or for <see cref="Remedy.EditRow"/> the new raw text.</summary>
    public string? Value { get; init; }

    /// <summary>The fields per row for <see cref="Remedy.Resplit"/>; null detects it.</summary>
    public int? Width { get; init; }

    /// <summary>As <see cref="Finding.KindName"/>, so that a kind can be copied from a report or a rejected row.</summary>
    private sealed class KindNames() : JsonStringEnumConverter<FindingKind>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false);
}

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
