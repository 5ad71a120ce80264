using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>
/// The rejected rows of a run: JSON Lines in the table's <c>_rejects</c> folder, which Delta readers and vacuum ignore.
/// The format's version is part of the file's name.
/// </summary>
internal static class Quarantine
{
    internal const string Folder = "_rejects";

    internal static JsonSerializerOptions Json { get; } = new(LoadDefinition.Json) { Encoder = ValueText.ReadableJson.Encoder };

    /// <exception cref="StudioException">The file is missing, damaged or of a newer version.</exception>
    public static IEnumerable<RejectedRow> Read(LakeLocation file)
    {
        if (FormatVersions.IsNewer(file.Path))
            throw new LoadException(FormatVersions.Refusal(file));
        using var reader = new StreamReader(file.GetFile().OpenRead(), bufferSize: 1 << 16);
        for (var number = 1; reader.ReadLine() is { } line; number++)
            yield return Parse(line) ?? throw new LoadException($"{file}, line {number}: this is not a rejected row.");
    }

    internal static string PathOf(Guid runId) => $"{Folder}/{runId}.v1.jsonl";

    private static RejectedRow? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<RejectedRow>(line, Json) is { File: not null, RawText: not null } row ? row : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
