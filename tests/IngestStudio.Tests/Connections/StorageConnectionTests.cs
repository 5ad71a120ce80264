using IngestStudio.AzureStorage;
using IngestStudio.AzureStorage.Tests;
using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Demo;
using IngestStudio.Files;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.Tests.Commands;
using IngestStudio.Tests.Server;
using IngestStudio.Topics;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Connections;

public sealed class StorageConnectionTests : ServerTest
{
    private readonly string _container = $"c{Guid.NewGuid():N}";

    private static SavedConnection Team => SavedConnection.Of("team", StorageSettings.Of(Azurite.Url, StorageSignIn.Key));

    private string Abfss => $"abfss://{_container}@{Azurite.Account}.dfs.core.windows.net";

    [Fact]
    public void The_emulators_short_connection_string_serves_as_its_own_secret()
    {
        const string Short = "UseDevelopmentStorage=true";

        var (settings, key) = StorageSettings.Parse(Short);

        Assert.Equal(("http://127.0.0.1:10000/devstoreaccount1", key), (settings.Url, settings.Bare(Short)));
    }

    [Fact]
    public async Task Commands_reach_an_account_that_a_variable_defines()
    {
        Assert.Equal(0, (await RunAsync("repair", "raw/orders.csv", "--out", $"{Abfss}/in/orders.csv")).Exit);
        var load = await RunAsync("load", $"{Abfss}/in", $"azure:dev/{_container}/t", "--json");
        Assert.Equal(4, load.Json[0].GetProperty("rowsLoaded").GetInt32());
        var sum = await RunAsync("sql", "--format", "csv", $"SELECT SUM(id) AS n FROM OPENROWSET(BULK '{Abfss}/t', FORMAT = 'DELTA') AS t");
        Assert.Equal("n 12", sum.Output.Trim().ReplaceLineEndings(" "));
        var unknown = await RunAsync("load", "raw/orders.csv", "azure:deb/c/t");
        Assert.Equal((1, true), (unknown.Exit, unknown.Error.Contains("There are: dev")));

        Task<CommandRun> RunAsync(params string[] arguments)
        {
            var command = CommandRun.Describe(Lake, arguments);
            command.Environment["INGESTSTUDIO_STORAGE_DEV"] = Azurite.ConnectionString;
            return CommandRun.OfAsync(command);
        }
    }

    [Fact]
    public async Task A_saved_account_serves_the_studio_and_commands_and_takes_the_place_of_the_demo()
    {
        var folder = LakePath.Parse($"azure:team/{_container}/in");
        await using (var studio = await StartAsync())
        {
            Assert.Throws<LakeException>(() => studio.Connections.Save(Team, "not a key!"));
            studio.Connections.Save(Team, Azurite.Key);
            var files = studio.Services.GetRequiredService<LakeFiles>();
            await files.UploadAsync(folder.Combine("a.csv"), new MemoryStream("id,item\n1,tent\n"u8.ToArray()), false, studio.Patience);
            files.Rename(folder.Combine("a.csv"), "b.csv");
            Assert.Equal("id,item\n1,tent\n", await studio.Http.GetStringAsync(FileRoutes.UrlOf(folder.Combine("b.csv")), studio.Patience));
            await studio.WaitAsync(await studio.LoadAsync($"{Abfss}/in", "bronze/orders"), RunState.Succeeded);

            studio.Services.GetRequiredService<ReadRules>().Save(folder, new ReadOptions { HasHeader = false });
            Directory.CreateSymbolicLink(Lake.PathOf(".home"), Home.Root);
            var inspected = (await CommandRun.OfAsync(Lake, "inspect", $"{Abfss}/in", "--json")).Json[0];
            Assert.Equal(2, inspected.GetProperty("rows").GetInt32());
            Assert.Equal($"{Azurite.Url}/{_container}/in/b.csv", inspected.GetProperty("path").GetString());

            files.Delete(folder.Combine("b.csv"));
            Assert.Empty(studio.Services.GetRequiredService<StudioLake>().Store.List(folder));
        }

        await using var again = StudioApp.Build(new StudioOptions { Home = Home.Root, Urls = TestStudio.AnyPort });
        Assert.Equal("azure:team", $"{again.Services.GetRequiredService<StudioLake>().Start}");
        Assert.False(Directory.Exists(DemoLake.FolderIn(Home.Root)));
    }

    [Fact]
    public async Task Every_kind_of_connection_takes_its_secret_from_Key_Vault()
    {
        const string Secret = "safe.vault.azure.net/secrets/shared";
        using var azure = new ScriptedAzure().On($"GET {Secret}", 200, $$"""{"value":"{{Azurite.Key}}","id":"https://{{Secret}}/1"}""");
        await using var studio = await StartAsync();
        SavedConnection[] kinds =
        [
            Team,
            SavedConnection.Of("bus", new KafkaSettings("127.0.0.1:9092")),
            SavedConnection.Of("hubs", new EventHubsSettings(EventHubsSignIn.ServicePrincipal, "acme.servicebus.windows.net", "t", "c")),
            SavedConnection.Of("shop", new DatabaseSettings(DatabaseKind.PostgreSql, "127.0.0.1", null, "shop", "reader")),
        ];
        foreach (var connection in kinds)
        {
            studio.Connections.Save(connection with { SecretVariable = $"https://{Secret}" }, null);
        }

        var table = new ConnectionTable(Home.Root) { Access = azure.Access };
        Assert.Equal(kinds.Select(_ => Azurite.Key), table.Read().Select(table.SecretOf));
        Assert.IsType<AzureStore>(new StorageConnections(table).Open("team"));
    }
}
