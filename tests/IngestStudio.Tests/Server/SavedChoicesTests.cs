using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.State;
using IngestStudio.Tests.Commands;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Server;

public sealed class SavedChoicesTests : IAsyncLifetime
{
    private static readonly ReadOptions NoHeader = new() { HasHeader = false };

    private readonly TempLake _lake = new();
    private readonly WebApplication _app;

    public SavedChoicesTests()
    {
        _lake.Write("raw/in/a.csv", "id,item\n1,tent\n2,mug\n");
        _app = StudioApp.Build(new StudioOptions { Lake = _lake.Root, Home = _lake.PathOf(".home"), Urls = "http://127.0.0.1:0" });
    }

    private ReadRules Rules => _app.Services.GetRequiredService<ReadRules>();

    public async ValueTask InitializeAsync() => await _app.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        _lake.Dispose();
    }

    [Fact]
    public void The_most_specific_pattern_wins()
    {
        string[] mostSpecificFirst = ["raw/in/a.csv", "raw/in/a*.csv", "raw/in/*.csv", "raw/in", "raw/**/*.csv", "**/a.csv"];
        foreach (var pattern in mostSpecificFirst.Concat(["raw/i", "raw/*.csv", "raw/in/*.txt"]).Order(StringComparer.Ordinal))
            Rules.Save(LakePath.Parse(pattern), NoHeader);

        foreach (var pattern in mostSpecificFirst)
        {
            var winner = Assert.Single(Rules.ApplyingTo(LakePath.Parse("raw/in/a.csv"), TestContext.Current.CancellationToken));
            Assert.Equal(pattern, winner.Pattern.ToString());
            Rules.Forget(winner);
        }

        Assert.Empty(Rules.ApplyingTo(LakePath.Parse("raw"), TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_run_reads_with_saved_choices_and_says_so()
    {
        Rules.Save(LakePath.Parse("raw/in/*.csv"), NoHeader);
        var runs = _app.Services.GetRequiredService<RunService>();

        var run = await runs.StartAsync(new LoadDefinition { Source = "raw/in", Target = "bronze/a" });
        var result = (await runs.WatchAsync(run.Id, TestContext.Current.CancellationToken)
            .LastAsync(TestContext.Current.CancellationToken)).Result!;

        Assert.Equal(3, result.RowsLoaded);
        Assert.Contains("The choices saved for raw/in/*.csv apply: No header.", result.Warnings);
    }

    [Theory]
    [InlineData("raw/in/a.csv", "", 3, true)]
    [InlineData("shortcut", "", 3, true)]
    [InlineData("raw/in", "--header true", 2, true)]
    [InlineData("raw/in", "--ignore-saved", 2, false)]
    public async Task Commands_find_saved_choices_by_the_real_location(string source, string flags, int rows, bool warns)
    {
        Directory.CreateSymbolicLink(_lake.PathOf("shortcut"), _lake.PathOf("raw/in"));
        Rules.Save(LakePath.Parse("raw/in/*.csv"), NoHeader);

        var run = await CommandRun.OfAsync(
            _lake, ["load", source, "out", "--json", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(rows, run.Json[0].GetProperty("rowsLoaded").GetInt32());
        Assert.Equal(warns, run.Error.Contains("warning: The choices saved for", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_command_creates_no_state()
    {
        using var other = new TempLake();
        other.Write("a.csv", "id\n1\n");

        Assert.Equal(0, (await CommandRun.OfAsync(other, "inspect", "a.csv")).Exit);
        Assert.False(Directory.Exists(other.PathOf(".home")));
    }

    [Fact]
    public void A_pattern_cannot_be_moved_onto_another()
    {
        Rules.Save(LakePath.Parse("raw/in/a.csv"), NoHeader);
        Rules.Save(LakePath.Parse("raw"), new ReadOptions { Delimiter = ";" });

        Assert.Throws<OptionException>(() => Rules.Move(Rules.All[0], LakePath.Parse("raw")));
        Assert.Equal(2, Rules.All.Count);
    }

    [Fact]
    public void A_recipe_is_replaced_only_when_asked()
    {
        var book = _app.Services.GetRequiredService<RecipeBook>();
        book.Save("Daily", Recipe.Suggested);

        Assert.Throws<OptionException>(() => book.Save(" Daily ", Recipe.Empty.With(new RepairStep(Remedy.Pad))));
        Assert.Equal(new NamedRecipe("Daily", Recipe.Suggested), Assert.Single(book.List()));
    }

    [Theory]
    [InlineData("id,item")]
    [InlineData("""{"steps":null}""")]
    [InlineData("""{"steps":[null]}""")]
    [InlineData("""{"steps":[{}]}""")]
    [InlineData("""{"formatVersion":2,"steps":[{"remedy":"pad"}]}""")]
    public void What_is_not_a_recipe_is_refused_by_name(string json) =>
        Assert.StartsWith(
            "r.json: ", Assert.Throws<OptionException>(() => Recipes.Parse(json, "r.json")).Message, StringComparison.Ordinal);

    [Fact]
    public void The_migrations_match_the_model()
    {
        using var db = _app.Services.GetRequiredService<IDbContextFactory<StudioDb>>().CreateDbContext();
        Assert.False(db.Database.HasPendingModelChanges());
    }
}
