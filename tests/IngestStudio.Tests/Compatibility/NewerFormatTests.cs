using System.Net.Http.Json;
using IngestStudio.Connections;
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

namespace IngestStudio.Tests.Compatibility;

/// <summary>The first release's sample, with one version raised at a time.</summary>
public sealed class NewerFormatTests : IAsyncDisposable
{
    private readonly Sample _sample = Sample.Restore(Sample.Releases[0]);

    public ValueTask DisposeAsync() => _sample.DisposeAsync();

    [Fact]
    public async Task A_state_database_with_an_unknown_migration_stops_the_start()
    {
        _sample.Execute("INSERT INTO __EFMigrationsHistory VALUES ('99990101000000_Later', '99')");

        await RefusedAsync(() => _sample.StartAsync());
    }

    [Fact]
    public async Task Each_document_in_the_state_database_is_refused()
    {
        var studio = (await _sample.StartAsync()).Studio;
        var (library, connections) = (studio.Get<DocumentLibrary>(), studio.Get<ConnectionTable>());
        (string Change, Func<object?> Read)[] cases =
        [
            ("Runs SET FormatVersion = 99", () => studio.Runs.ListAsync(new RunQuery()).GetAwaiter().GetResult()),
            ("Choices SET FormatVersion = 99", () => ChoiceTable.Read(_sample.Home.Root)),
            ("Connections SET SealedSecret = 'v99.' || substr(SealedSecret, 4)", () => connections.FindDatabase("shop")),
            ("Connections SET FormatVersion = 99", connections.List),
            (Raise("Recipes", "Document"), studio.Get<RecipeBook>().List),
            (Raise("Queries", "Document"), studio.Get<QueryHistory>().List),
            (Raise("Documents", "Saved"), () => Document.Parse(library.Get(library.List()[0].Id).Saved!, "Report")),
            (Raise("SavedLoads", "Stream"), () => Saved("inbox")),
            (Raise("SavedLoads", "Document"), () => Saved("orders")),
        ];

        foreach (var (change, read) in cases)
        {
            Assert.NotNull(read());
            _sample.Execute($"UPDATE {change}");
            Refused(read);
        }

        StoredLoad Saved(string name)
        {
            using var db = StateDatabase.Of(_sample.Home.Root).CreateDbContext();
            return new StoredLoad(db.SavedLoads.Single(record => record.Name == name));
        }

        static string Raise(string table, string column) => $"{table} SET {column} = json_set({column}, '$.formatVersion', 99)";
    }

    [Theory]
    [InlineData("""{"name": "a", "load": {"source": "s", "target": "t"}, "novel": 1, "formatVersion": 99}""")]
    [InlineData("""{"name": "a", "load": {"source": "s", "target": "t", "mode": "novel", "formatVersion": 99}}""")]
    [InlineData("""{"name": "a", "load": {"read": {"recipe": {"steps": [{"remedy": "novel"}], "formatVersion": 99}}}}""")]
    public void A_saved_load_is_refused_for_its_version_and_not_for_what_is_new_in_it(string json) =>
        Refused(() => LoadDocument.Parse(json, "a.load.json"));

    [Fact]
    public async Task A_recipe_a_notebook_and_a_posted_definition_are_refused()
    {
        var http = (await _sample.StartAsync()).Studio.Http;

        Refused(() => Recipes.Parse("""{"formatVersion": 99, "steps": [{"remedy": "novel"}]}""", "recipe.json"));
        Refused(() => JupyterFile.Read("""{"nbformat": 5, "cells": []}""", "tour.ipynb"));
        using var reply = await http.PostAsJsonAsync("/api/loads", new { formatVersion = 99, source = "raw/orders.csv", target = "t" });
        Assert.Contains("newer", await reply.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("inbox", "bronze/inbox/_loads/files", "*.json")]
    [InlineData("inbox", "bronze/inbox/_loads/streams", "plan.*")]
    [InlineData("takings", "gold/takings/_loads/streams", "*.json")]
    [InlineData("takings", "gold/takings/_loads/streams", "*.state")]
    [InlineData("events-from-now", "bronze/events-from-now/_loads/streams", "start.*")]
    public async Task A_stream_adds_nothing_if_a_file_beside_its_table_is_newer(string stream, string folder, string pattern)
    {
        RaiseNames(folder, pattern);
        var before = Sample.FilesIn(_sample.Lake.Root);
        var studio = (await _sample.StartAsync()).Studio;

        Refused(() => Sample.CatchUp(studio, stream));

        Assert.DoesNotContain(Sample.FilesIn(_sample.Lake.Root).Except(before), file => Path.GetFileName(file) != "lock");
    }

    [Fact]
    public async Task Rejected_late_and_replayed_rows_are_refused()
    {
        var studio = (await _sample.StartAsync()).Studio;
        var run = (await studio.Runs.ListAsync(new RunQuery())).Single(run => run.SavedLoad == "orders");
        RaiseNames("bronze/orders", "*.v1.*");
        RaiseNames("gold/takings/_late", "*");
        var rejects = run.Result!.Rejects!.Replace(".v1.", ".v99.");

        Refused(() => Quarantine.Read(_sample.Lake[rejects]).ToList());
        Refused(() => new RejectReplay(run.Definition, _sample.Lake.Resolver, rejects).Replayed());
        await RefusedAsync(() => studio.Get<StreamService>().ReadRowsAsync("takings", AsideRows.Late, null, 0, 10));
    }

    [Fact]
    public async Task A_catalog_definition_is_refused()
    {
        var file = _sample.Home.PathOf("warehouse/shop/sold/_definition.json");
        File.WriteAllText(file, File.ReadAllText(file).Replace("\"view\"", "\"novel\"").Replace("Version\":1", "Version\":99"));
        var studio = (await _sample.StartAsync()).Studio;

        Refused(() => studio.Get<StudioLake>().Resolver.Resolve("table:shop.sold"));
    }

    private static void Refused(Func<object?> read) => Assert.Contains("newer", Assert.ThrowsAny<StudioException>(read).Message);

    private static async Task RefusedAsync(Func<Task> read) =>
        Assert.Contains("newer", (await Assert.ThrowsAnyAsync<StudioException>(read)).Message);

    private void RaiseNames(string folder, string pattern)
    {
        var files = Directory.GetFiles(_sample.Lake.PathOf(folder), pattern, SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        foreach (var file in files)
            File.Move(file, file.Replace(".v1.", ".v99."));
    }
}
