using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Loads;

namespace IngestStudio.Components.Doctor;

/// <summary>Turns a recipe into a URL's value and back. One too long for a URL is kept in the home folder, under its hash.</summary>
internal sealed class RecipeLinks(StudioOptions studio)
{
    private const int MaxInlineBytes = 700;
    private const int HashBytes = 16;
    private const char StoredMark = '~';

    public string Write(Recipe recipe)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(recipe, LoadDefinition.Json);
        if (json.Length <= MaxInlineBytes)
            return Base64Url.EncodeToString(json);
        var hash = SHA256.HashData(json)[..HashBytes];
        var (path, draft) = (PathOf(hash), $"{PathOf(hash)}.{Guid.NewGuid():N}");
        if (!File.Exists(path))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(draft, json);
            File.Move(draft, path, overwrite: true);
        }

        return StoredMark + Convert.ToHexStringLower(hash);
    }

    /// <summary>Null if the link is damaged, or was made by another studio.</summary>
    public Recipe? Read(string value)
    {
        try
        {
            var json = value is [StoredMark, .. var hash]
                ? File.ReadAllBytes(PathOf(Convert.FromHexString(hash)))
                : Base64Url.DecodeFromChars(value);
            var recipe = JsonSerializer.Deserialize<Recipe>(json, LoadDefinition.Json);
            return recipe is { Steps: [_, ..] steps } && steps.All(step => step is not null) ? recipe : null;
        }
        catch (Exception error) when (error is FormatException or JsonException or IOException)
        {
            return null;
        }
    }

    private string PathOf(byte[] hash) => Path.Join(studio.Home, "linked-recipes", $"{Convert.ToHexStringLower(hash)}.json");
}
