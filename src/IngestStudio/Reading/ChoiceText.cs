using System.Text.Json;
using IngestStudio.Components.Previews;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Reading;

/// <summary>Choices and recipes in a few words.</summary>
internal static class ChoiceText
{
    /// <summary>One phrase for each thing that was chosen.</summary>
    public static IReadOnlyList<string> Describe(ReadOptions options) =>
    [
        .. new[]
        {
            Mark("Delimiter", options.Delimiter),
            Mark("Row end", options.RowTerminator),
            Mark("Quote", options.Quote),
            Mark("Escape", options.Escape),
            options.HasHeader switch { true => "Header", false => "No header", null => null },
            options.Encoding is null ? null : $"Encoding: {options.Encoding}",
            options.SkipRows is { } lines ? $"Skip {Display.Count(lines, "line")}" : null,
            options.Schema is null ? null : $"Columns: {Display.Shorten(options.Schema, 60)}",
            options.Sheet is null ? null : $"Sheet: {options.Sheet}",
            options.RowTag is null ? null : $"Row tag: {options.RowTag}",
            options.Recipe is { IsEmpty: false } recipe ? Display.Count(recipe.Steps.Count, "repair step") : null,
        }.OfType<string>(),
    ];

    public static string Summarize(ReadOptions options) => string.Join(" · ", Describe(options));

    public static string Summarize(Recipe recipe) => string.Join(", ", recipe.Steps.CountBy(step => step.Remedy).Select(remedy =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(remedy.Key.ToString()).Replace('-', ' ')
        + (remedy.Value > 1 ? $" ×{remedy.Value}" : "")));

    private static string? Mark(string label, string? value) => value is null ? null : $"{label}: {SettingText.Name(value)}";
}
