using IngestStudio.Access;
using IngestStudio.AzureStorage;
using IngestStudio.Components.Doctor;
using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Develop;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Streams;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using IngestStudio.Topics;
using static IngestStudio.Tests.Compatibility.SampleContent;

namespace IngestStudio.Tests.Compatibility;

/// <summary>Has a real studio store one of everything, and keeps what it wrote, less whatever names this computer.</summary>
internal sealed class SampleWriter(TestStudio studio, TempLake lake, TempLake home, TestBroker broker, TempLake output)
{
    private SavedLoadBook Book => studio.Get<SavedLoadBook>();

    public static async Task WriteAsync(TempLake output)
    {
        using TempLake lake = new(), home = new();
        using var broker = new TestBroker();
        foreach (var (path, text) in SourceFiles)
            lake.Write(path, text);
        Sample.DateFiles(lake);
        await using var studio = await TestStudio.StartAsync(
            lake, home, clock: new Sample.Clock(), settings: new() { ["INGESTSTUDIO_SIGN_IN"] = "token" });
        using var caller = new Caller("sample", Role.Admin).Enter();
        var writer = new SampleWriter(studio, lake, home, broker, output);
        writer.SaveSettings();
        await writer.LoadFilesAsync();
        await writer.LoadTopicAsync();
        await writer.DevelopAsync();
        await writer.KeepAsync();
    }

    private void SaveSettings()
    {
        studio.Get<ReadRules>().Save(LakePath.Parse("raw/legacy/*.txt"), Choices);
        studio.Get<RecipeBook>().Save("notes", Recipe);
        output.Write("exports/recipe.json", Recipe.ToJson());
        output.Write("exports/recipe-link.txt", studio.Get<RecipeLinks>().Write(LongRecipe));
        studio.Connections.Save(SavedConnection.Of("bus", new KafkaSettings(broker.Servers)), null);
        studio.Connections.Save(SavedConnection.Of("secure", new KafkaSettings("127.0.0.1:1", true, KafkaSignIn.Plain, "user")), Secret);
        studio.Connections.Save(
            SavedConnection.Of("hubs", new EventHubsSettings(EventHubsSignIn.ConnectionString)) with { SecretVariable = "HUBS" }, null);
        studio.Connections.Save(SavedConnection.Of("account", new StorageSettings("http://127.0.0.1:1/sample", StorageSignIn.Key)), Key);
        foreach (var load in AllLoads)
            Book.Save(load, null);
        output.Write("exports/orders.load.json", Book.Get("orders").Load.ToJson());
    }

    private async Task LoadFilesAsync()
    {
        var run = await studio.WaitAsync(await studio.Runs.StartSavedAsync("orders"), RunState.Succeeded);
        await studio.Runs.WatchAsync(studio.Patience).SelectMany(update => update.Runs)
            .FirstAsync(follower => follower is { Trigger: RunTrigger.AfterLoad, IsFinished: true });
        new RejectReplay(run.Definition, lake.Resolver, run.Result!.Rejects!).Run([new(0, "3,stove,42.00,north")], "sample");
        Sample.CatchUp(studio, "takings");

        var streams = studio.Get<StreamService>();
        await streams.StartAsync("inbox");
        await streams.WatchAsync("inbox", studio.Patience).FirstAsync(stream => stream.Progress.Batches == InboxFiles);
        await streams.PauseAsync("inbox");

        // The table is kept as a process would leave it that died just before the next batch's commit.
        lake.Write($"raw/inbox/{InboxFiles + 1}.csv", $"id\n{InboxFiles + 1}\n");
        Sample.DateFiles(lake);
        var store = new BeforeCommit(lake.Store, () => Sample.CopyFiles(lake.PathOf("bronze/inbox"), output.PathOf("lake/bronze/inbox")));
        new LoadJob(Book.Get("inbox").Load.Load with { Watch = false, NewFilesOnly = true }, LakeResolver.Within(store)).Run();
        Directory.Delete(lake.PathOf("bronze/inbox"), recursive: true);
        var marker = Directory.GetFiles(output.PathOf("lake/bronze/inbox/_loads"), "*.run").Single();
        File.WriteAllText(marker, File.ReadAllText(marker).Replace(Environment.MachineName, "elsewhere"));
    }

    private async Task LoadTopicAsync()
    {
        var shop = TestDatabase.Postgres();
        studio.Connections.Save(SavedConnection.Of("shop", shop.Settings), TestDatabase.Password);
        SendEvents(broker);
        foreach (var name in TopicLoads)
            Sample.CatchUp(studio, name);
        output.Write("postgres/shop.sql", await Dumps.OfPostgresAsync(shop));
        var nowhere = new DatabaseSettings(DatabaseKind.PostgreSql, "127.0.0.1", 1, "shop", "user", Encryption.Unverified);
        studio.Connections.Save(SavedConnection.Of("shop", nowhere), Secret, replaces: true);
    }

    private async Task DevelopAsync()
    {
        var library = studio.Get<DocumentLibrary>();
        var script = library.Create("Report", Script);
        library.Save(library.Get(script), Script.ToJson());
        library.KeepDraft(library.Get(script), Document.Script(CellLanguage.TSql, "SELECT 2").ToJson());
        library.Save(library.Get(library.Create("Tour", Notebook)), Notebook.ToJson());
        studio.Get<PrivateDrafts>().Keep(ViewersSession, DocumentLibrary.NewRecord("Mine", Script, []));
        output.Write("exports/tour.ipynb", JupyterFile.Write(Notebook));
        var made = await studio.RunAsync(Catalog, CellLanguage.TSql);
        Assert.True(made.State == QueryState.Succeeded, $"{made.Error}");
        studio.Get<QueryHistory>().Add(new(Sample.Time, CellLanguage.TSql, "SELECT 1", QueryState.Succeeded, TimeSpan.FromSeconds(1.5)));
    }

    private async Task KeepAsync()
    {
        // The state is kept with a run under way, as a server that dies leaves it.
        studio.Store.Close();
        var held = await studio.Runs.StartAsync(new LoadDefinition { Source = "raw/orders.csv", Target = "bronze/unfinished" });
        await studio.Runs.WatchAsync(held.Id, studio.Patience).FirstAsync(run => run.Progress.BytesTotal > 0);

        var postgres = TestDatabase.Postgres();
        var moved = new StateDatabase(home.Root, Sample.ConnectionStringOf(postgres));
        await new StudioState(moved, studio.Get<StudioOptions>()).StartAsync(default);
        output.Write("postgres/state.sql", Portable(await Dumps.OfPostgresAsync(postgres)));
        output.Write("sqlite/state.sql", Portable(Dumps.OfSqlite(StateDatabase.FileIn(home.Root))));
        Sample.CopyFiles(lake.Root, output.PathOf("lake"));

        // The XML files are the keys of browsers' cookies, in ASP.NET's own format.
        Sample.CopyFiles(home.Root, output.PathOf("home"), file => file.Split('/', '.')[0] is not ("state" or "results")
            && Path.GetExtension(file) != ".xml");

        string Portable(string sql) => sql.Replace(lake.Root, Sample.LakeMark).Replace(broker.Servers, Sample.BrokerMark);
    }

    private sealed class BeforeCommit(ILakeStore inner, Action action) : ForwardingStore(inner)
    {
        public override IPendingFile Create(LakePath path)
        {
            if (path.Parent.Name == "_delta_log")
                action();
            return base.Create(path);
        }
    }
}
