using IngestStudio.Formats.Reading;

namespace IngestStudio.Components.Doctor;

internal static class FindingText
{
    public static string Title(FindingKind kind) => kind switch
    {
        FindingKind.SplitRow => "Row split by a line break",
        FindingKind.OtherDelimiter => "Row in another delimiter",
        FindingKind.LostRowTerminators => "Lost line ends",
        FindingKind.Edited => "Singled out by the recipe",
        _ => string.Concat(kind.ToString().Select((letter, i) =>
            i > 0 && char.IsUpper(letter) ? $" {char.ToLowerInvariant(letter)}" : $"{letter}")),
    };

    public static string Effect(FindingEffect effect) => effect switch
    {
        FindingEffect.Fatal => "Stops the reading",
        FindingEffect.Rejected => "Set aside by a load",
        FindingEffect.Repaired => "Repaired",
        FindingEffect.Filtered => "Left out by flattening",
        FindingEffect.Skipped => "Skipped: not data",
        _ => "Worth knowing",
    };

    /// <summary>Findings in XML and in workbooks have lines but no offsets.</summary>
    public static bool HasOffset(Finding finding) => finding.ByteOffset > 0 || finding.Line == 1;

    public static string Place(Finding finding) => finding.Line > 0
        ? $"Line {Display.Count(finding.Line)}" + (HasOffset(finding) ? $" · byte {Display.Count(finding.ByteOffset)}" : "")
        : finding.Column ?? "Whole file";
}
