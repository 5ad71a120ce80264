using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;
using IngestStudio.Reading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class ManageTests(Chromium chromium)
{
    [Fact]
    public async Task A_pattern_is_edited_then_holds_in_the_load_dialog_until_it_is_forgotten()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", "id,item\n1,tent\n2,mug\n");
        site.Lake.Write("raw/in/b.csv", "id,item\n3,mat\n4,lamp\n");
        site.Services.GetRequiredService<ReadRules>().Save(LakePath.Parse("raw/in/a.csv"), new ReadOptions { HasHeader = false });
        var page = await site.OpenAsync("/manage");

        await page.Button("Edit pattern").ClickAsync();
        await page.Find(AriaRole.Textbox, "Pattern").FillAsync("raw/../*.csv");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("not a valid lake path");
        await page.Find(AriaRole.Textbox, "Pattern").FillAsync("raw/in/*.csv");
        await Expect(page.Find(AriaRole.Region, "Matching files")).ToContainTextAsync("2 files match now");
        await page.Button("Save").ClickAsync();
        await page.Link("raw/in/*.csv").ClickAsync();

        await page.Button("Load").ClickAsync();
        await Expect(page.GetByText("Saved choices for raw/in/*.csv apply: No header")).ToBeVisibleAsync();
        await Expect(page.Find(AriaRole.Region, "Schema")).ToContainTextAsync("Column");
        await Expect(page.Find(AriaRole.Region, "Schema")).Not.ToContainTextAsync("item");
        await page.Button("Forget").ClickAsync();
        await page.GetByRole(AriaRole.Dialog, new() { Name = "Forget these choices?" }).Find(AriaRole.Button, "Forget").ClickAsync();
        await Expect(page.Find(AriaRole.Region, "Schema")).ToContainTextAsync("item");
    }

    [Fact]
    public async Task A_recipe_is_attached_to_a_load_exported_and_deleted()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", "id,item,price\n1,tent,190\n2,mug\n3,mat,55\n4,lamp,22\n");
        var padding = Recipe.Empty.With(new RepairStep(Remedy.Pad));
        site.Services.GetRequiredService<RecipeBook>().Save("Pad short rows", padding);
        site.Services.GetRequiredService<ReadRules>()
            .Save(LakePath.Parse("raw/**/*.txt"), new ReadOptions { Delimiter = ";", SkipRows = 2 });
        var page = await site.OpenAsync("/data/local/raw/in", ColorScheme.Dark);

        await page.Button("Load").ClickAsync();
        await page.GetByLabel("Repairs", new() { Exact = true }).SelectOptionAsync(new SelectOptionValue { Label = "Pad short rows" });
        await page.Button("Start load").ClickAsync();
        await Expect(page.GetByText("4 rows committed as version 0")).ToBeVisibleAsync();

        await page.Find(AriaRole.Link, "Manage").ClickAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => page.Link("Export").ClickAsync());
        var exported = await File.ReadAllTextAsync(await download.PathAsync(), TestContext.Current.CancellationToken);
        Assert.Equal(padding, Recipes.Parse(exported, download.SuggestedFilename));
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Delete").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).Find(AriaRole.Button, "Delete").ClickAsync();
        await Expect(page.Find(AriaRole.Region, "Recipes")).ToContainTextAsync("No recipes yet");
    }
}
