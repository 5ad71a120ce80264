using IngestStudio.Formats.Repair;
using IngestStudio.Reading;

namespace IngestStudio.Components.Doctor;

/// <summary>One line of a recipe as people read it. The suggested repairs are several steps, and one line.</summary>
internal sealed record RecipeLine(string Title, string Scope, IReadOnlyList<RepairStep> Steps);

internal static class RecipeText
{
    private const int MaxQuoted = 120;

    public static IReadOnlyList<RecipeLine> Lines(Recipe? recipe)
    {
        var folded = recipe.HasSuggested() ? Recipe.Suggested.Steps : [];
        var suggested = new RecipeLine("Suggested repairs", "Where one reading is clear", folded);
        return [.. (recipe?.Steps ?? []).Distinct()
            .Select(step => folded.Contains(step) ? suggested : new RecipeLine(Title(step), Scope(step), [step])).Distinct()];
    }

    private static string Title(RepairStep step) => step.Remedy switch
    {
        Remedy.Resplit => step.Width is { } width ? $"Re-split into rows of {Display.Count(width, "field")}" : "Re-split into rows",
        Remedy.Pad => step.Column is null ? "Pad with nulls" : $"Pad with nulls from {step.Column}",
        Remedy.MergeSurplus => $"Merge surplus fields into {step.Column ?? "the last column"}",
        Remedy.ReplaceValue =>
            $"Replace {Quote(step.Find) ?? "odd values"} in {step.Column ?? "any column"} with {Quote(step.Value) ?? "null"}",
        Remedy.EditRow => "Edit by hand",
        Remedy.Quarantine => step.Column is null ? "Quarantine" : $"Quarantine rows with an odd {step.Column}",
        Remedy.Convert => "Convert amounts and null markers",
        Remedy.ReadDayFirst => "Read the day first",
        Remedy.ReadMonthFirst => "Read the month first",
        Remedy.ReadDecimalComma => "Read the comma as the decimal mark",
        Remedy.ReadDecimalPoint => "Read the comma as separating thousands",
        _ => step.Remedy.Title(),
    };

    private static string Scope(RepairStep step) => step switch
    {
        { Row: { } row } => $"Row {Quote(row)}",
        { Kind: { } kind } => $"All rows: {FindingText.Title(kind).ToLowerInvariant()}",
        { Column: { } column } => $"Column {column}",
        _ => "Whole file",
    };

    private static string? Quote(string? text) => string.IsNullOrEmpty(text) ? null : $"“{Display.Shorten(text, MaxQuoted)}”";
}
