using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using IngestStudio.Audit;
using IngestStudio.Components.Doctor;
using IngestStudio.Connections;
using IngestStudio.Develop;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Tests.Commands;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Compatibility;

/// <summary>Today's studio opens the home that each release left, and carries on.</summary>
public sealed class StoredStateTests
{
    public static TheoryData<string> Releases => [.. Sample.Releases];

    public static MatrixTheoryData<string, bool> Databases => new(Sample.Releases, [false, true]);

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task The_state_is_read_whole_and_its_schedule_chain_and_choices_go_on(string release, bool inPostgres)
    {
        await using var sample = Sample.Restore(release);
        if (inPostgres)
            sample.UsePostgres();
        File.AppendAllText(sample.Lake.PathOf("raw/orders.csv"), "7,peg,1.00,south\n");

        var studio = (await sample.StartAsync(later: TimeSpan.FromDays(3))).Studio;

        var follower = await EndOfAsync(studio, run => run is { SavedLoad: "orders-silver", Result: not { Version: 0 } });
        Assert.Equal((null, RunTrigger.AfterLoad, 1), (follower.Error, follower.Trigger, follower.Result?.RowsInserted));
        Assert.Single(await studio.Runs.ListAsync(new RunQuery()), run => run.Trigger == RunTrigger.MissedSchedule);

        // A cluster takes over the run of a dead node; a single server says what became of it.
        var unfinished = await EndOfAsync(studio, run => run.Definition.Target == "bronze/unfinished");
        Assert.Equal(inPostgres ? RunState.Succeeded : RunState.Interrupted, unfinished.State);
        await AssertNothingIsLostAsync(sample);

        await studio.WaitAsync(await studio.LoadAsync("raw/legacy", "bronze/codes"), RunState.Succeeded);
        Assert.Equal(["1|one", "2|two"], sample.Rows("bronze/codes"));
        var audit = studio.Get<AuditReader>().List(limit: 1000);
        Assert.Equal(("raw/legacy → bronze/codes", "Save choices", "sample"), (audit[0].Subject, audit[^1].Action, audit[^1].User));
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Secrets_open_and_the_access_token_admits(string release)
    {
        await using var sample = await Sample.Restore(release).StartAsync(signIn: "token");
        var (http, connections) = (sample.Studio.Http, sample.Studio.Get<ConnectionTable>());

        var secrets = connections.Read().Where(record => record.SealedSecret is not null).OrderBy(record => record.Name);
        Assert.Equal([SampleContent.Key, SampleContent.Secret, SampleContent.Secret], secrets.Select(connections.SecretOf));
        Assert.Equal(SampleContent.Webhook, sample.Studio.Get<SavedLoadBook>().Get("orders").RevealWebhook(sample.Home.Root));
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/api/me")).StatusCode);
        http.DefaultRequestHeaders.Authorization = new("Bearer", sample.Text("home/keys/access-token"));
        Assert.Contains("\"admin\"", await http.GetStringAsync("/api/me"));
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Scripts_and_notebooks_run_and_the_catalog_keeps_its_rules(string release)
    {
        await using var sample = await Sample.Restore(release).StartAsync();
        var (studio, library) = (sample.Studio, sample.Studio.Get<DocumentLibrary>());
        var documents = library.List().ToDictionary(entry => entry.Name, entry => Document.Parse(library.Get(entry.Id).Saved!, entry.Name));

        Assert.Equal(["2"], await LinesAsync(documents["Report"].Cells[0]));
        var draft = Assert.Single(studio.Get<PrivateDrafts>().List(SampleContent.ViewersSession));
        Assert.Equal(["2"], await LinesAsync(Document.Parse(draft.Draft!, draft.Name).Cells[0]));
        Assert.Equal(["10"], await LinesAsync(documents["Tour"].Cells[1]));
        Assert.Equal(documents["Tour"].Cells, JupyterFile.Read(sample.Text("exports/tour.ipynb"), "tour").Cells);
        Assert.Equal(["10|tent|1", "15|mug|1"], await LinesAsync(TSql("EXEC shop.Sell 'mug'; SELECT * FROM shop.Sold ORDER BY Id")));
        Assert.Equal(["6"], await LinesAsync(TSql("SELECT SUM(shop.Twice(Code)) FROM shop.Tolerant")));
        Assert.Equal(["0"], await LinesAsync(TSql("SELECT COUNT(*) FROM shop.Sale WHERE [Item Name] = 'TENT'")));
        Assert.Equal(QueryState.Failed, (await studio.RunAsync("EXEC shop.Sell 'too long'", CellLanguage.TSql)).State);
        Assert.Equal(["one", "two"], await LinesAsync(TSql("""
            CREATE EXTERNAL TABLE shop.More (Code int, Name varchar(9))
            WITH (LOCATION = 'legacy', DATA_SOURCE = Files, FILE_FORMAT = Pipes);
            SELECT Name FROM shop.More ORDER BY Code
            """)));

        static Cell TSql(string text) => new(CellLanguage.TSql, text);

        async Task<string[]> LinesAsync(Cell cell) => await (await studio.RunAsync(cell.Text, cell.Language)).LinesAsync();
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Exported_loads_and_recipes_run_and_a_recipes_link_opens(string release)
    {
        await using var sample = await Sample.Restore(release).StartAsync();
        var exports = Path.Join(Sample.FolderOf(release), "exports");

        var run = await CommandRun.OfAsync(sample.Lake, "run", $"{exports}/orders.load.json", "--json");
        var repair = await CommandRun.OfAsync(sample.Lake, "load", "raw/orders.csv", "mended", "--recipe", $"{exports}/recipe.json");

        Assert.Contains("""{"rowsRead":6,"rowsLoaded":3,"rowsRejected":2,"rowsFiltered":1,"version":2,""", run.Output + run.Error);
        Assert.True(repair.Exit == 0, repair.Error);
        Assert.Equal(
            ["2|cup|9.99|south", "3|stove|42.00|north,x", "4|mat|55.00|south", "5|lamp|22.49|east"], sample.Rows("mended").Take(1..5));
        var linked = Directory.GetFiles(sample.Home.PathOf("linked-recipes")).Single();
        AssertKeeps(File.ReadAllText(linked), sample.Studio.Get<RecipeLinks>().Read(sample.Text("exports/recipe-link.txt")));
    }

    private static ValueTask<LoadRun> EndOfAsync(TestStudio studio, Func<LoadRun, bool> isWanted) =>
        studio.Runs.WatchAsync(studio.Patience).SelectMany(update => update.Runs).FirstAsync(run => run.IsFinished && isWanted(run));

    /// <summary>A renamed member would be passed over in silence, so each stored document is held against what it was read as.</summary>
    private static async Task AssertNothingIsLostAsync(Sample sample)
    {
        var studio = sample.Studio;
        await using var db = StateDatabase.Of(sample.Home.Root).CreateDbContext();
        var finished = db.Runs.AsEnumerable().Where(run => sample.Text("postgres/state.sql").Contains($"{run.Server}")).ToList();
        Assert.NotEmpty(finished);
        foreach (var record in finished)
            AssertKeeps(record.Document, await studio.Runs.GetAsync(record.Id));
        Assert.All(studio.Get<SavedLoadBook>().List(), stored =>
        {
            AssertKeeps(stored.Record.Document, stored.Load);
            AssertKeeps(stored.Record.Stream ?? "{}", stored.Stream);
        });
        Assert.All(studio.Get<ConnectionTable>().List(), saved =>
            AssertKeeps(saved.Document, (object?)saved.Database ?? (object?)saved.Kafka ?? (object?)saved.EventHubs ?? saved.Storage));
        Assert.All(db.Documents.AsEnumerable().SelectMany(record => new[] { record.Saved, record.Draft }).OfType<string>(), json =>
            AssertKeeps(json, Document.Parse(json, "document")));
        AssertKeeps(db.Choices.Single().Document, studio.Get<ReadRules>().All.Single().Options);
        AssertKeeps(db.Recipes.Single().Document, studio.Get<RecipeBook>().List().Single().Recipe);
        AssertKeeps(db.Queries.Single().Document, studio.Get<QueryHistory>().List().Single());
        Assert.Equal((7, 5, 2), (db.SavedLoads.Count(), db.Connections.Count(), db.Documents.Count()));
    }

    private static void AssertKeeps(string stored, object? read) =>
        Fixtures.AssertKeeps(JsonNode.Parse(stored), JsonSerializer.SerializeToNode(read, LoadDefinition.Json));
}
