using System.Globalization;
using System.Text.Json;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>Tells what a later release has stored, so that it is refused as such: neither misread, nor called damaged.</summary>
internal static class FormatVersions
{
    /// <summary>The version in the names of the files beside a table, such as <c>plan.v1.json</c>.</summary>
    private const int InFileNames = 1;

    private static readonly JsonDocumentOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    public static string Refusal(object what) => $"{what} was written by a newer version of IngestStudio. Update to use it.";

    /// <summary>Ask before binding the document, which a newer one may not survive. Text that is not JSON is left to its parser.</summary>
    /// <param name="current">The version of the document itself. Those of a definition and a recipe within it are known here.</param>
    public static bool IsNewer(string json, int current)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Lenient);
            return IsNewer(document.RootElement, current);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public static bool IsNewer(LakePath file) => file.Name.Split('.') is [_, ['v', .. var digits], _]
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var version) && version > InFileNames;

    /// <exception cref="LoadException">A file in the folder has a newer version in its name.</exception>
    public static void RefuseNewerIn(LakeLocation folder)
    {
        if (folder.Store.ListIfPresent(folder.Path).FirstOrDefault(entry => IsNewer(entry.Path)) is { } newer)
            throw new LoadException(Refusal(folder with { Path = newer.Path }));
    }

    private static bool IsNewer(JsonElement value, int current) =>
        value.ValueKind == JsonValueKind.Object && value.EnumerateObject().Any(member => member.Name switch
        {
            "formatVersion" => member.Value.ValueKind == JsonValueKind.Number && member.Value.GetDouble() > current,
            "load" or "definition" => IsNewer(member.Value, LoadDefinition.CurrentFormatVersion),
            "recipe" => IsNewer(member.Value, Recipe.CurrentFormatVersion),
            _ => IsNewer(member.Value, current),
        });
}
