using System.CommandLine;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using IngestStudio.Api;
using IngestStudio.Commands;
using IngestStudio.Runs;
using IngestStudio.Streams;
using IngestStudio.Tests.Commands;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Compatibility;

/// <summary>What scripts and programs call, against the files in <c>Interfaces</c>. Wording is no part of those.</summary>
public sealed class InterfaceTests : ServerTest
{
    [Fact]
    public async Task The_OpenAPI_document_is_as_promised()
    {
        await using var studio = await StartAsync();

        var document = JsonNode.Parse(await studio.Http.GetStringAsync("/api/openapi.json"))!.AsObject();

        document.Remove("servers");
        Fixtures.AssertSame("openapi.json", document.Without("summary", "description"));
    }

    [Fact]
    public void The_commands_and_flags_are_as_promised() =>
        Fixtures.AssertSame("commands.txt", [.. Describe(CommandLine.Root(null), "ingeststudio")]);

    [Fact]
    public async Task The_JSON_that_commands_print_is_as_promised()
    {
        Lake.Write("raw/change.csv", "id,item,price\n1,tarp,20.00\n");
        string[] calls =
        [
            "inspect raw/orders.csv", "load raw/orders.csv orders", "load raw/change.csv orders --mode merge --key id",
            "table history orders", "table details orders", "table compact orders", "table restore orders --version-as-of 0",
            "table vacuum orders --dry-run",
        ];

        var lines = new List<string>();
        foreach (var call in calls)
        {
            var run = await CommandRun.OfAsync(Lake, [.. call.Split(' '), "--json"]);
            Assert.True(run.Exit == 0, run.Error);
            lines.AddRange([$"ingeststudio {call} --json", .. run.Json.SelectMany(line => MembersOf(line, "")).Distinct().Order()]);
        }

        Fixtures.AssertSame("command-output.txt", lines);
    }

    [Fact]
    public async Task The_hubs_methods_and_messages_are_as_promised()
    {
        await using var sample = await Sample.Restore(Sample.Releases[0]).StartAsync();
        var (studio, methods) = (sample.Studio, new JsonObject());
        var run = (await studio.Runs.ListAsync(new RunQuery())).Single(run => run.SavedLoad == "orders");
        await studio.Get<StreamService>().WatchAsync("inbox", studio.Patience).FirstAsync(stream => stream.Progress.Batches > 0);
        await using var hub = await studio.ConnectAsync();

        var declared = typeof(LoadsHub).GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
        foreach (var method in declared.OrderBy(method => method.Name))
        {
            var parameters = method.GetParameters().Where(parameter => parameter.ParameterType != typeof(CancellationToken)).ToList();
            var message = await hub.StreamAsyncCore<JsonObject>(method.Name, [.. parameters.Select(_ => run.Id)]).FirstAsync();

            // One of each is sample enough.
            (message["runs"] as JsonArray)?.RemoveAll(other => (Guid)other!["id"]! != run.Id);
            (message["streams"] as JsonArray)?.RemoveAll(other => (string?)other!["name"] != "inbox");
            foreach (var stream in message["streams"] as JsonArray ?? [])
            {
                (stream!["revision"], stream["progress"]!["inputRate"], stream["progress"]!["processingRate"]) = (1, 0, 0);
                stream["progress"]!["recentBatches"]!.AsArray().RemoveAll(batch => (int)batch!["number"]! > 1);
            }

            methods[$"{method.Name}({string.Join(", ", parameters.Select(parameter => parameter.Name))})"] = message;
        }

        Fixtures.AssertSame("hub.json", new JsonObject { [LoadsHub.Route] = methods });
    }

    private static IEnumerable<string> Describe(Command command, string path) =>
    [
        path + string.Concat(command.Arguments.Select(one => one.Arity.MinimumNumberOfValues > 0 ? $" {one.Name}" : $" [{one.Name}]")),
        .. command.Options.Select(flag => $"  {flag.Name} {flag.HelpName}{(flag.Required ? " (required)" : "")}".TrimEnd())
            .Order(StringComparer.Ordinal),
        .. command.Subcommands.OrderBy(inner => inner.Name).SelectMany(inner => Describe(inner, $"{path} {inner.Name}")),
    ];

    private static IEnumerable<string> MembersOf(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object when value.GetPropertyCount() > 0 =>
            value.EnumerateObject().SelectMany(member => MembersOf(member.Value, $"{path}.{member.Name}")),
        JsonValueKind.Array when value.GetArrayLength() > 0 => value.EnumerateArray().SelectMany(item => MembersOf(item, $"{path}[]")),
        JsonValueKind.True or JsonValueKind.False => [$"  {path}: boolean"],
        var kind => [$"  {path}: {kind.ToString().ToLowerInvariant()}"],
    };
}
