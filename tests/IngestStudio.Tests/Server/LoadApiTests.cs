using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using IngestStudio.Loads;
using IngestStudio.Runs;

namespace IngestStudio.Tests.Server;

public sealed class LoadApiTests : ServerTest
{
    [Fact]
    public async Task A_load_is_started_followed_and_its_rejects_are_listed()
    {
        await using var studio = await StartAsync();

        var response = await studio.Http.PostAsJsonAsync("/api/loads", new { source = "raw/orders.csv", target = "bronze/orders" });
        Assert.Equal(HttpStatusCode.Accepted, response.StatusCode);
        await studio.WaitAsync(await TestStudio.ReadRunAsync(response), RunState.Succeeded);

        var run = await studio.GetAsync<JsonElement>($"{response.Headers.Location}");
        Assert.Equal("succeeded", run.GetProperty("state").GetString());
        Assert.Equal(
            [5, 4, 1],
            new[] { "rowsRead", "rowsLoaded", "rowsRejected" }.Select(name => run.GetProperty("result").GetProperty(name).GetInt32()));
        var rejected = Assert.Single(await studio.GetAsync<RejectedRow[]>($"{response.Headers.Location}/rejects"));
        Assert.Equal(("raw/orders.csv", 4, "3,stove,42.00,spare"), (rejected.File, rejected.Line, rejected.RawText));
        Assert.Empty(await studio.GetAsync<RejectedRow[]>($"{response.Headers.Location}/rejects?offset=1"));
    }

    [Fact]
    public async Task Runs_are_listed_newest_first_by_state_and_page()
    {
        await using var studio = await StartAsync();
        var first = await studio.WaitAsync(await studio.LoadAsync("raw/orders.csv", "bronze/orders", "append"), RunState.Succeeded);
        var failed = await studio.WaitAsync(await studio.LoadAsync("raw/missing.csv", "bronze/other"), RunState.Failed);
        var again = await TestStudio.ReadRunAsync(await studio.Http.PostAsync($"/api/loads/{first.Id}/rerun", null));

        Assert.Equal(1, (await studio.WaitAsync(again, RunState.Succeeded)).Result!.Version);
        Assert.Contains("raw/missing.csv", failed.Error);
        Assert.Equal([again.Id, failed.Id, first.Id], await IdsAsync(""));
        Assert.Equal([failed.Id], await IdsAsync("?state=failed"));
        Assert.Equal([failed.Id], await IdsAsync($"?limit=1&before={Uri.EscapeDataString($"{again.CreatedAt:O}")}"));

        async Task<IEnumerable<Guid>> IdsAsync(string query) =>
            (await studio.GetAsync<LoadRun[]>($"/api/loads{query}")).Select(run => run.Id);
    }

    [Fact]
    public async Task A_failed_run_names_the_file_to_blame()
    {
        await using var studio = await StartAsync();
        var definition = new LoadDefinition { Source = "raw/*.csv", Target = "bronze/orders", OnBadRows = BadRowPolicy.Fail };

        var failed = await studio.WaitAsync(await studio.Runs.StartAsync(definition), RunState.Failed);

        Assert.Equal("raw/orders.csv", failed.ErrorFile);
        Assert.Contains("line 4", failed.Error);
    }

    [Fact]
    public async Task Runs_past_the_limit_queue_and_any_unfinished_run_can_be_cancelled()
    {
        await using var studio = await StartAsync(maxLoads: 1);
        studio.Store.Close();
        var running = await studio.WaitAsync(await studio.LoadAsync("raw/orders.csv", "bronze/a"), RunState.Running);
        var queued = await studio.LoadAsync("raw/orders.csv", "bronze/b");
        var last = await studio.LoadAsync("raw/orders.csv", "bronze/c");

        Assert.Equal(HttpStatusCode.Accepted, await CancelAsync(queued));
        Assert.Null((await studio.WaitAsync(queued, RunState.Cancelled)).StartedAt);
        Assert.Equal(RunState.Queued, (await studio.Runs.GetAsync(last.Id)).State);
        Assert.Equal(HttpStatusCode.Accepted, await CancelAsync(running));
        studio.Store.Open();

        await studio.WaitAsync(running, RunState.Cancelled);
        await studio.WaitAsync(last, RunState.Succeeded);
        Assert.Equal([Lake.PathOf("bronze/c/_delta_log/00000000000000000000.json")],
            Directory.GetFiles(Lake.Root, "0*.json", SearchOption.AllDirectories));
        Assert.Equal(HttpStatusCode.Conflict, await CancelAsync(last));

        async Task<HttpStatusCode> CancelAsync(LoadRun run) =>
            (await studio.Http.PostAsync($"/api/loads/{run.Id}/cancel", null)).StatusCode;
    }

    [Fact]
    public async Task Bad_input_gets_a_problem_that_names_the_cause_and_starts_nothing()
    {
        await using var studio = await StartAsync();
        (string Body, string Cause)[] bodies =
        [
            ("", "body"),
            ("{", "not valid"),
            ("""{"source":"raw/orders.csv"}""", "target"),
            ("""{"source":null,"target":"bronze/a"}""", "$.source"),
            ("""{"source":" ","target":"bronze/a"}""", "source: The path is empty"),
            ("""{"source":"raw/orders.csv","target":"../a"}""", "target: '../a'"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","mode":"upsert"}""", "$.mode"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","mdoe":"append"}""", "mdoe"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","read":null}""", "$.read"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","read":{"encoding":"runic"}}""", "runic"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","partitionBy":[null]}""", "partitionBy"),
            ("""{"source":"raw/orders.csv","target":"bronze/a","formatVersion":2}""", "formatVersion"),
        ];
        foreach (var (body, cause) in bodies)
        {
            await AssertProblemAsync(
                studio.Http.PostAsync("/api/loads", new StringContent(body, Encoding.UTF8, "application/json")), 400, cause);
        }

        await AssertProblemAsync(studio.Http.PostAsync("/api/loads", new StringContent("source=a")), 415, "Media Type");
        await AssertProblemAsync(studio.Http.GetAsync("/api/loads?state=done"), 400, "succeeded");
        await AssertProblemAsync(studio.Http.GetAsync("/api/loads?limit=0"), 400, "limit");
        await AssertProblemAsync(studio.Http.GetAsync("/api/loads/seven"), 400, "seven");
        await AssertProblemAsync(studio.Http.GetAsync($"/api/loads/{Guid.Empty}"), 404, "no run");
        await AssertProblemAsync(studio.Http.GetAsync("/api/nothing"), 404, "Not Found");
        Assert.Empty(await studio.GetAsync<LoadRun[]>("/api/loads"));
    }

    [Fact]
    public async Task The_OpenAPI_document_describes_the_routes_and_their_values()
    {
        await using var studio = await StartAsync();

        var document = await studio.GetAsync<JsonElement>("/api/openapi.json");

        Assert.Equal(
            ["/api/loads", "/api/loads/{id}", "/api/loads/{id}/cancel", "/api/loads/{id}/rejects", "/api/loads/{id}/rerun"],
            document.GetProperty("paths").EnumerateObject().Select(path => path.Name)
                .Where(path => path.StartsWith("/api/loads", StringComparison.Ordinal)).Order(StringComparer.Ordinal));
        var modes = document.GetProperty("components").GetProperty("schemas").GetProperty("WriteMode").GetProperty("enum");
        Assert.Contains("overwrite", modes.EnumerateArray().Select(mode => mode.GetString()));
    }

    private static async Task AssertProblemAsync(Task<HttpResponseMessage> request, int status, string cause)
    {
        using var response = await request;
        Assert.Equal((status, "application/problem+json"), ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        var problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Contains(cause, (problem.TryGetProperty("detail", out var detail) ? detail : problem.GetProperty("title")).GetString());
    }
}
