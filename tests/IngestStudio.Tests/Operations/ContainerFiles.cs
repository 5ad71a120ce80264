using System.Text.Json;
using System.Text.Json.Nodes;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace IngestStudio.Tests.Operations;

/// <summary>The repository's Dockerfile and Compose file.</summary>
internal static class ContainerFiles
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static JsonObject Services { get; } = ReadCompose()["services"]!.AsObject();

    /// <summary>What follows the keyword in each of the Dockerfile's instructions of one kind.</summary>
    public static string[] Instructions(string keyword) =>
    [
        .. File.ReadAllText(Path.Join(Root, "Dockerfile")).Replace("\\\n", "").Split('\n')
            .Where(line => line.StartsWith($"{keyword} ", StringComparison.Ordinal)).Select(line => line[(keyword.Length + 1)..]),
    ];

    public static string CommandOf(string service) => Services[service]!["command"] is JsonArray words
        ? string.Join(' ', words)
        : Services[service]!["command"]!.ToString();

    /// <summary>The image's variables, but for its search path, and then the service's.</summary>
    public static IEnumerable<(string Name, string Value)> VariablesOf(string service) =>
        Instructions("ENV").Select(line => line.Split('=', 2)).Where(pair => pair[0] != "PATH").Select(pair => (pair[0], pair[1]))
            .Concat(Services[service]!["environment"]!.AsObject().Select(variable => (variable.Key, variable.Value!.ToString())));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "IngestStudio.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);

    private static JsonNode ReadCompose()
    {
        using var text = File.OpenText(Path.Join(Root, "docker-compose.yml"));
        return JsonSerializer.SerializeToNode(new Deserializer().Deserialize(new MergingParser(new Parser(text))))!;
    }
}
