using IngestStudio.Develop;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class NotebookTests(Chromium chromium)
{
    [Fact]
    public async Task The_tour_ends_in_a_chart_and_its_table_shows_in_Monitor_and_the_workspace()
    {
        await using var site = await StudioSite.StartAsync(chromium, demo: true);
        var page = await site.OpenAsync("/develop", ColorScheme.Dark);
        await page.Link("Take the tour").ClickAsync();
        await page.Button("Run all").ClickAsync();
        await Expect(page.Panel().Locator(".js-plotly-plot")).ToContainTextAsync("Shelter");
        await page.WaitForFunctionAsync("""
            () => document.querySelector('.js-plotly-plot').data
              .map(bars => `${bars.name}:${bars.y.filter(y => y > 0).length}`).sort().join()
                === 'Basic:6,Gold:6,Silver:6'
            """);
        await StudioSite.AssertAccessibleAsync(page);

        await page.Link("Show in Monitor").ClickAsync();
        await Expect(page.Button("Run again")).ToBeHiddenAsync();
        await page.Link("Open table").ClickAsync();
        await Expect(page.Cell("Basic").First).ToBeVisibleAsync();
        var table = page.Find(AriaRole.Treeitem, "profiles");
        await table.PressAsync("ArrowRight");
        await Expect(page.Find(AriaRole.Tree, "Catalog")).ToContainTextAsync("customerId");
        await StudioSite.AssertAccessibleAsync(page);
        await table.ClickAsync(new() { Button = MouseButton.Right });
        await page.ChooseAsync("New notebook");
        await page.Button("Run cell").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("100 rows");
    }

    [Fact]
    public async Task An_imported_notebook_is_run_reordered_saved_with_its_chart_and_exported()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync("/develop");
        var notebook = """
            {"cells": [
              {"cell_type": "markdown", "source": "# Towns\n<script>console.error('ran')</script>"},
              {"cell_type": "code", "source": "%%sql\nFROM towns"},
              {"cell_type": "code", "source": "%%sql\nCREATE TEMP VIEW towns AS SELECT 'Oslo' AS town, 7 AS n"},
              {"cell_type": "code", "source": "df.show()"}]}
            """;
        await page.GetByLabel("Import scripts or notebooks").ImportAsync("Towns.ipynb", notebook);
        await Expect(Cell(1)).ToContainTextAsync("<script>");
        await Expect(Cell(4)).ToContainTextAsync("Only SQL cells can run");
        await page.Button("Run all").ClickAsync();
        await Expect(Cell(2).GetByRole(AriaRole.Alert)).ToContainTextAsync("towns");

        await Cell(3).Find(AriaRole.Button, "Move up").ClickAsync();
        await Expect(Cell(2)).ToContainTextAsync("CREATE");
        await page.Button("Run all").ClickAsync();
        await page.Button("Chart").ClickAsync();
        await page.Button("Pie").ClickAsync();
        await page.Button("Markdown cell").ClickAsync();
        await page.Editor("Cell 5").RunAsync("## The end");
        await Expect(page.Find(AriaRole.Heading, "The end")).ToBeVisibleAsync();
        await page.Button("Save").ClickAsync();
        await Expect(page.Button("Saved")).ToBeVisibleAsync();

        await page.ReloadAsync();
        await page.Button("Run all").ClickAsync();
        await Expect(page.Find(AriaRole.Img, "Pie chart: Sum of n by town")).ToContainTextAsync("100%");
        await page.Button("More actions").ClickAsync();
        var file = await page.RunAndWaitForDownloadAsync(() => page.ChooseAsync("Export as .ipynb"));
        var exported = JupyterFile.Read(File.ReadAllText(await file.PathAsync()), file.SuggestedFilename);
        Assert.Equal(["FROM towns", "df.show()", "## The end"], exported.Cells.Skip(2).Select(cell => cell.Text));

        await page.Button("Restart").ClickAsync();
        await Cell(3).Find(AriaRole.Button, "Run cell").ClickAsync();
        await Expect(Cell(3).GetByRole(AriaRole.Alert)).ToContainTextAsync("towns");

        ILocator Cell(int number) => page.Find(AriaRole.Region, $"Cell {number}");
    }
}
