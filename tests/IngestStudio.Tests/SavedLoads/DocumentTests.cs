using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Tests.Commands;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.SavedLoads;

public sealed class DocumentTests : SavedLoadTest
{
    [Fact]
    public async Task The_api_saves_runs_and_deletes_a_load()
    {
        const string Url = "/api/saved-loads/orders";
        await using var studio = await StartAsync();
        Assert.Equal(HttpStatusCode.Created, (await studio.Http.PutAsJsonAsync(Url, Orders, LoadDefinition.Json)).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await studio.Http.PutAsJsonAsync(Url, Orders, LoadDefinition.Json)).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest,
            (await studio.Http.PutAsJsonAsync(Url, Orders with { After = "nobody" }, LoadDefinition.Json)).StatusCode);

        var run = await studio.WaitAsync(await TestStudio.ReadRunAsync(await studio.Http.PostAsync($"{Url}/run", null)),
            RunState.Succeeded);

        Assert.Equal(("orders", RunTrigger.Api), (run.SavedLoad, run.Trigger));
        Assert.Contains("runSavedLoad", await studio.Http.GetStringAsync("/api/openapi.json"));
        Assert.Equal(HttpStatusCode.NoContent, (await studio.Http.DeleteAsync(Url)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await studio.Http.GetAsync(Url)).StatusCode);
    }

    [Fact]
    public async Task The_command_runs_a_file_and_a_name()
    {
        var cheap = Orders with { Load = Orders.Load with { Steps = [new(StepKind.Filter) { Expression = "price < 50" }] } };
        Lake.Write("cheap.json", cheap.ToJson());
        Assert.Equal(2, (await CommandRun.OfAsync(Lake, "run", "cheap.json", "--json")).Json[0].GetProperty("rowsFiltered").GetInt32());

        await using (var studio = await StartAsync())
            BookOf(studio).Save(Orders, null);
        Lake.Write(".home/state.db", await File.ReadAllBytesAsync(Home.PathOf("state.db")));
        Assert.Contains("Loaded 4 rows of 5 into bronze/orders (version 1)", (await CommandRun.OfAsync(Lake, "run", "orders")).Output);
        var unknown = await CommandRun.OfAsync(Lake, "run", "order");
        Assert.Equal((1, true), (unknown.Exit, unknown.Error.Contains("There are: orders", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("""{"name":"a","load":{"source":"s","target":"t","mod":"append"}}""", "'mod'")]
    [InlineData("""{"name":"a","load":{"source":"s","target":"t","steps":[null]}}""", "steps must hold")]
    [InlineData("""{"name":"a/b","load":{"source":"s","target":"t"}}""", "A name has")]
    [InlineData("""{"formatVersion":2,"name":"a","load":{"source":"s","target":"t"}}""", "newer")]
    public void A_wrong_document_is_refused_with_its_file_and_cause(string json, string cause) =>
        Assert.Matches($"^a.json.*{cause}", Assert.Throws<OptionException>(() => LoadDocument.Parse(json, "a.json")).Message);

    [Fact]
    public async Task A_shell_reads_the_command_line_back_as_it_was_meant()
    {
        var load = Orders.Load with { Source = "raw/it's $HOME/*.csv", Read = new() { Quote = "" }, Watermark = "day \"one\"" };
        var script = $"ingeststudio() {{ printf '%s|' \"$@\"; }}\n{CommandCode.Of(Orders with { Load = load })}";
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-c", script]) { RedirectStandardOutput = true })!;
        Assert.Equal(
            "load|raw/it's $HOME/*.csv|bronze/orders|--mode|append|--watermark|day \"one\"|--quote||",
                await shell.StandardOutput.ReadToEndAsync());
    }

    [Theory]
    [InlineData("raw", "--interval 0.5 --max-files 7 --new-columns rescue --watch")]
    [InlineData("topic:hub/tills", "--interval 0.5 --start-at 2026-03-01T08:00Z --new-columns rescue --watch --allow-data-loss")]
    public void The_command_line_of_a_stream_has_the_chosen_settings_that_apply(string source, string flags)
    {
        var stream = new StreamOptions
        {
            IntervalSeconds = 0.5,
            MaxFilesPerBatch = 7,
            NewColumns = NewColumnPolicy.Rescue,
            StartAt = "2026-03-01T08:00Z",
            AllowDataLoss = true,
        };
        var code = CommandCode.Of(Orders with { Load = new() { Source = source, Target = "t", Watch = true, Stream = stream } });

        Assert.Equal($"ingeststudio load {source} t {flags}", code.Replace("\\\n  ", "", StringComparison.Ordinal));
    }

    [Fact]
    public void Windows_run_from_a_document_and_are_a_streaming_aggregate_in_pyspark()
    {
        Lake.Write("tills/1.csv", "at,shop\n2024-03-01T10:00:00,Leeds\n");
        var window = new WindowOptions { SizeSeconds = 300, SlideSeconds = 30, GroupBy = ["shop"], Output = WindowOutput.Update };
        var stream = new StreamOptions { EventTime = new() { Column = "at", Window = window } };
        var load = new LoadDefinition { Source = "tills", Target = "gold/t", Watch = true, Stream = stream };

        var code = SparkCode.Of(load, new LoadJob(load, Lake.Resolver).Plan());

        Assert.StartsWith("ingeststudio run ", CommandCode.Of(Orders with { Load = load }));
        Assert.Contains("spark.readStream", code);
        Assert.Contains("""option("header", "true")""", code);
        Assert.Contains("""groupBy(F.window(F.col("`at`"), "5 minutes", "30 seconds"), F.col("`shop`"))""", code);
        Assert.Contains("t.`window_end` <=> s.`window_end` AND t.`shop` <=> s.`shop`\")", code);
    }

    [Fact]
    public void The_pyspark_keeps_names_and_text_as_text()
    {
        var load = Orders.Load with
        {
            Mode = WriteMode.Merge,
            Key = ["id"],
            Steps =
            [new(StepKind.Filter) { Expression = "\"item\" <>\n'a\"b''c'" }]
        };
        var code = SparkCode.Of(load, new LoadJob(load, Lake.Resolver).Plan());
        Assert.Contains("""df.filter(F.expr("`item` <>\n'a\"b\\'c'"))""", code);
        Assert.Contains("`item` string", code);
        Assert.Contains("t.`id` <=> s.`id`", code);
    }
}
