using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using IngestStudio.Tests.Operations;

namespace IngestStudio.Tests.Compatibility;

/// <summary>The committed record of what releases have promised. See docs/compatibility.md.</summary>
internal static class Fixtures
{
    private const string AcceptVariable = "INGESTSTUDIO_TEST_ACCEPT";

    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string PathOf(string name) => Path.Join(ContainerFiles.Root, "tests", "IngestStudio.Tests", "Compatibility", name);

    public static void AssertSame(string name, JsonNode today) => AssertSame(name, today.ToJsonString(Readable).Split('\n'));

    public static void AssertSame(string name, IReadOnlyList<string> today)
    {
        var file = PathOf($"Interfaces/{name}");
        if (Environment.GetEnvironmentVariable(AcceptVariable) == "1")
            File.WriteAllText(file, string.Join('\n', today) + "\n");
        var promised = File.ReadAllLines(file);
        var same = promised.Zip(today).TakeWhile(pair => pair.First == pair.Second).Count();
        Assert.True(
            promised.SequenceEqual(today),
            $"{name} differs from line {same + 1}:\n  promised: {promised.ElementAtOrDefault(same)}\n"
            + $"  today:    {today.ElementAtOrDefault(same)}\nIf nothing promised is lost, run this test with {AcceptVariable}=1.");
    }

    /// <summary>Today's JSON may have more members, but must have each of the stored ones with its value.</summary>
    public static void AssertKeeps(JsonNode? stored, JsonNode? today)
    {
        switch (stored, today)
        {
            case (JsonObject members, JsonObject others):
                foreach (var (name, value) in members)
                {
                    Assert.True(others.ContainsKey(name), $"{members.GetPath()}.{name} is lost.");
                    AssertKeeps(value, others[name]);
                }

                break;
            case (JsonArray items, JsonArray others) when items.Count == others.Count:
                foreach (var (item, other) in items.Zip(others))
                    AssertKeeps(item, other);
                break;
            default:
                Assert.True(JsonNode.DeepEquals(stored, today), $"{stored?.GetPath()} was {stored}, and is now {today}.");
                break;
        }
    }

    /// <summary>Removes the members with these names that hold a plain value, at any depth.</summary>
    public static JsonNode Without(this JsonNode node, params string[] names)
    {
        if (node is JsonObject members)
        {
            foreach (var name in names.Where(name => members[name] is JsonValue))
                members.Remove(name);
        }

        var children = (node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [];
        foreach (var child in children)
            child?.Without(names);
        return node;
    }
}
