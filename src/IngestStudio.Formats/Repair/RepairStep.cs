using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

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
