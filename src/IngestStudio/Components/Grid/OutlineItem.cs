using System.Text.Json;

namespace IngestStudio.Components.Grid;

/// <summary>One line of an <see cref="Outline"/>. Its children are made only when they are shown.</summary>
public sealed record OutlineItem(string Name, string Text, IEnumerable<OutlineItem>? Children = null)
{
    private const int MaxShownChars = 2000;

    public string? Badge { get; init; }

    /// <summary>The text describes the item, and is not a value.</summary>
    public bool IsMuted { get; init; }

    /// <summary>The members or items of a JSON object or array; null for any other text.</summary>
    internal static IEnumerable<OutlineItem>? OfJson(string? text)
    {
        try
        {
            return text is ['{' or '[', ..] ? Of("", JsonElement.Parse(text, new() { MaxDepth = 256 })).Children ?? [] : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static OutlineItem Of(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => Group(
            name, value.GetPropertyCount(), "field", value.EnumerateObject().Select(member => Of(member.Name, member.Value))),
        JsonValueKind.Array => Group(name, value.GetArrayLength(), "item", value.EnumerateArray().Select((item, i) => Of($"[{i}]", item))),
        JsonValueKind.Null => new(name, "null") { IsMuted = true },
        _ => new(name, Display.Shorten(value.ValueKind == JsonValueKind.String ? value.ToString() : value.GetRawText(), MaxShownChars)),
    };

    private static OutlineItem Group(string name, int count, string noun, IEnumerable<OutlineItem> children) =>
        new(name, Display.Count(count, noun), count == 0 ? null : children) { IsMuted = true };
}
