using System.Text.RegularExpressions;
using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Topics;

namespace IngestStudio.Components.Loads;

internal static partial class TargetName
{
    /// <summary>The next layer's container, and a name from the source that SQL needs no quotes for.</summary>
    public static string Suggest(string source)
    {
        if (source.StartsWith(MountedStore.Prefix, StringComparison.Ordinal) && source.Split('/', 2) is [var account, var path])
            return $"{account}/{Suggest(path)}";
        var segments = DatabaseAddress.Is(source) && DatabaseAddress.Parse(source) is var (connection, table)
            ? [(table?.Name ?? connection).Replace('.', '_')]
            : TopicAddress.Is(source) ? [TopicAddress.Parse(source).Topic!.Replace('.', '_')]
            : Glob.FixedPart(LakePath.Parse(source)).Segments;
        var container = segments switch
        {
            ["bronze", ..] => "silver",
            ["silver", ..] => "gold",
            _ => "bronze",
        };

        // A name such as 2025-04 or Day=3 says little without the folders above it.
        var name = "";
        foreach (var segment in segments.Reverse())
        {
            var part = name.Length == 0 ? Extensions().Replace(segment, "") : segment;
            name = $"{Separators().Replace(part, "_").Trim('_')}_{name}".Trim('_');
            if (name.Length > 0 && char.IsLetter(name[0]) && !segment.Contains('='))
                break;
        }

        return $"{container}/{(name.Length > 0 ? name.ToLowerInvariant() : "table")}";
    }

    /// <summary>A name for the load that writes a table.</summary>
    public static string ForLoad(string target) => Separators().Replace(target, "-").Trim('-');

    [GeneratedRegex(@"(\.[a-zA-Z][a-zA-Z0-9]*)+$")]
    private static partial Regex Extensions();

    [GeneratedRegex(@"[^\p{L}\p{M}\p{N}]+")]
    private static partial Regex Separators();
}
