using System.Text.Json;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>The small JSON files that loads keep beside a table.</summary>
internal static class StoredJson
{
    /// <summary>Null if the file is missing or damaged.</summary>
    public static T? TryRead<T>(LakeLocation location)
        where T : class
    {
        try
        {
            using var stream = location.FindFile()?.OpenRead();
            return stream is null ? null : JsonSerializer.Deserialize<T>(stream, LoadDefinition.Json);
        }
        catch (Exception error) when (error is JsonException or LakeException { Fault: LakeFault.NotFound })
        {
            return null;
        }
    }

    public static void Write<T>(LakeLocation location, T value)
    {
        using var file = location.Store.Create(location.Path);
        JsonSerializer.Serialize(file.Content, value, LoadDefinition.Json);
        file.Replace();
    }
}
