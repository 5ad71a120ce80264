using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Loads;

namespace IngestStudio.Reading;

/// <summary>Recipes as they are exported, stored and combined.</summary>
internal static class Recipes
{
    private static readonly JsonSerializerOptions Json = new(LoadDefinition.Json)
    {
        WriteIndented = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string ToJson(this Recipe recipe) => JsonSerializer.Serialize(recipe, Json);

    /// <summary>A link that downloads the recipe.</summary>
    public static string ToDataUrl(this Recipe recipe) =>
        $"data:application/json;base64,{Convert.ToBase64String(JsonSerializer.SerializeToUtf8Bytes(recipe, Json))}";

    /// <exception cref="OptionException">The text is not a recipe that this version can use.</exception>
    public static Recipe Parse(string json, string name)
    {
        if (FormatVersions.IsNewer(json, Recipe.CurrentFormatVersion))
            throw new OptionException(FormatVersions.Refusal($"{name}: the recipe"));
        try
        {
            if (JsonSerializer.Deserialize<Recipe>(json, Json) is not { Steps: [_, ..] } recipe || recipe.Steps.Any(step => step is null))
                throw new OptionException("the recipe has no steps.");
            new ReadOptions { Recipe = recipe }.Validate();
            return recipe;
        }
        catch (Exception error) when (error is JsonException or OptionException)
        {
            throw new OptionException($"{name}: {(error is JsonException ? "this is not a recipe. " : "")}{error.Message}");
        }
    }

    /// <summary>The recipe's own steps, then the suggested repairs.</summary>
    public static Recipe WithSuggested(this Recipe? recipe) => new() { Steps = [.. (recipe?.Steps ?? []).Union(Recipe.Suggested.Steps)] };

    public static bool HasSuggested(this Recipe? recipe) => recipe is not null && Recipe.Suggested.Steps.All(recipe.Steps.Contains);
}
