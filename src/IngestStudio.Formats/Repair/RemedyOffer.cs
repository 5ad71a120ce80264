using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

/// <summary>What a remedy needs from the user. Each sets the like-named part of its <see cref="RepairStep"/>.</summary>
public enum RemedyInput
{
    None,
    Column,

    /// <summary>A cell's new text; empty for null.</summary>
    Value,

    /// <summary>The row's new raw text, in <see cref="RepairStep.Value"/>.</summary>
    RawText,
    Width,
}

/// <summary>
/// One row before and after a remedy. <paramref name="After"/> has no row if it is set aside, and several if it is re-split.
/// </summary>
internal sealed record RemedyExample(long Line, string Before, IReadOnlyList<IReadOnlyList<string>> After);

/// <summary>A way out of a finding, as data that a page can show as a button: a recipe step, or a change of read options.</summary>
public sealed record RemedyOffer(string Title, RepairStep? Step, RemedyInput Input = RemedyInput.None)
{
    /// <summary>The read options afterwards.</summary>
    public required ReadOptions Options { get; init; }

    /// <summary>Null where the remedy is about the file or a whole column.</summary>
    internal long? Rows { get; init; }

    /// <summary>Whether <see cref="Rows"/> was scaled up from the findings that were kept as examples.</summary>
    internal bool IsEstimate { get; init; }

    internal IReadOnlyList<RemedyExample> Examples { get; init; } = [];
}
