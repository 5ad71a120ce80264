using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class SavedReadingTests(Chromium chromium)
{
    [Fact]
    public async Task An_imported_recipe_is_named_and_saved_for_a_pattern_and_then_mends_another_file()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/in/a.csv", "id,item,price\n1,tent,190\n2,mug\n3,mat,55\n4,lamp,22\n");
        site.Lake.Write("raw/in/b.csv", "id,item,price\n5,rope,12\n6,stove\n7,pan,31\n8,map,9\n");
        site.Lake.Write("pad.json", """{"steps":[{"remedy":"pad"}]}""");
        var page = await site.OpenAsync("/data/local/raw/in/a.csv?view=doctor");

        await page.Button("Recipes").ClickAsync();
        var picker = await page.RunAndWaitForFileChooserAsync(() => page.ChooseAsync("Import recipe…"));
        await picker.SetFilesAsync(site.Lake.PathOf("pad.json"));
        await Expect(page.Find(AriaRole.Region, "Recipe").GetByRole(AriaRole.Listitem)).ToHaveCountAsync(1);
        await page.Button("Recipes").ClickAsync();
        await page.ChooseAsync("Save recipe…");
        await page.Find(AriaRole.Textbox, "Name").FillAsync("Pad short rows");
        await page.Button("Save").ClickAsync();
        await page.Button("Recipes").ClickAsync();
        await Expect(page.Find(AriaRole.Menuitem, "Pad short rows")).ToBeVisibleAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => page.ChooseAsync("Export recipe"));
        Assert.Equal("recipe.json", download.SuggestedFilename);

        await page.Button("Save choices").ClickAsync();
        await page.Button("Files that match a pattern").ClickAsync();
        await Expect(page.Find(AriaRole.Region, "Matching files")).ToContainTextAsync("raw/in/b.csv");
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByText("Saved choices for raw/in/*.csv apply")).ToBeVisibleAsync();

        var other = await site.OpenAsync("/data/local/raw/in/b.csv");
        await Expect(other.Cell("stove")).ToBeVisibleAsync();
    }
}
