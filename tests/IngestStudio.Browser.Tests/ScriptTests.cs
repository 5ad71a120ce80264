using IngestStudio.Develop;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class ScriptTests(Chromium chromium)
{
    [Fact]
    public async Task Results_are_paged_and_exported_and_go_with_their_tab()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.NewScriptAsync("DuckDB");
        await page.Editor().RunAsync($"SELECT 'first' AS a;\n-- {new string('é', 40_000)}\nSELECT 'r' || i AS b FROM range(200000) r(i);");
        await page.Cell("r0").ClickAsync();
        await page.Keyboard.PressAsync("Control+End");
        await Expect(page.Cell("r199999")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Result 1").ClickAsync();
        await Expect(page.Cell("first")).ToBeVisibleAsync();
        await page.Button("Export").ClickAsync();
        var file = await page.RunAndWaitForDownloadAsync(() => page.Find(AriaRole.Link, "Download").ClickAsync());
        Assert.Equal(["a", "first"], File.ReadAllLines(await file.PathAsync()));
        await page.Button("Messages").ClickAsync();
        await Expect(page.Messages()).ToContainTextAsync("200,000 rows");

        var folder = site.Services.GetRequiredService<ResultFolder>().Root;
        Assert.Equal(2, Directory.GetFiles(folder).Length);
        await page.GetByRole(AriaRole.Tab, new() { Selected = true }).PressAsync("Delete");
        await page.Button("Discard").ClickAsync();
        await Expect(page.Button("New SQL script")).ToBeVisibleAsync();
        Assert.Empty(Directory.GetFiles(folder));
    }

    [Fact]
    public async Task Results_go_when_the_browser_leaves()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.NewScriptAsync("DuckDB");
        await page.Editor().RunAsync("SELECT 'here'");
        await Expect(page.Cell("here")).ToBeVisibleAsync();
        using var watcher = new FileSystemWatcher(site.Services.GetRequiredService<ResultFolder>().Root) { EnableRaisingEvents = true };
        var deleted = new TaskCompletionSource();
        watcher.Deleted += (_, _) => deleted.TrySetResult();

        await page.GotoAsync("/healthz");
        await deleted.Task.WaitAsync(TimeSpan.FromMilliseconds(StudioSite.PatienceMs), TestContext.Current.CancellationToken);
        Assert.Empty(Directory.GetFiles(watcher.Path));
    }

    [Fact]
    public async Task A_selection_runs_alone_an_error_is_marked_at_its_line_and_a_run_is_cancelled()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.NewScriptAsync("DuckDB");
        await page.Editor().WriteAsync("not sql;\n\nSELECT missing FROM range(1)");
        await page.Editor().PressAsync("Shift+Home");
        await page.Editor().PressAsync("Control+Enter");
        await Expect(page.Messages().GetByRole(AriaRole.Alert)).ToContainTextAsync("missing");
        await Expect(page.Button("Line 3")).ToBeVisibleAsync();
        await page.WaitForFunctionAsync(
            "() => monaco.editor.getModelMarkers({}).map(m => [m.startLineNumber, m.startColumn]).join() === '3,8'");
        await StudioSite.AssertAccessibleAsync(page);

        await page.Editor().RunAsync("SELECT sum(hash(i)) FROM range(10000000000000) r(i)");
        await Expect(page.Panel()).ToContainTextAsync("Running for");
        await page.Button("Cancel").ClickAsync();
        await Expect(page.Messages()).ToContainTextAsync("Cancelled");
        await Expect(page.Button("Run")).ToBeEnabledAsync();
        await page.Editor().RunAsync("SELECT 'again'");
        await Expect(page.Cell("again")).ToBeVisibleAsync();

        await page.Editor().PressAsync("Escape");
        await page.Keyboard.PressAsync("Tab");
        await Expect(page.Find(AriaRole.Separator, "Editor height")).ToBeFocusedAsync();
        await page.Button("SQL history").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Row)).ToContainTextAsync(["Succeeded", "Cancelled", "Failed"]);
        await page.Button("SELECT missing FROM range(1)").ClickAsync();
        await Expect(page.Code()).ToHaveTextAsync("SELECT missing FROM range(1)");
    }

    [Fact]
    public async Task A_draft_survives_a_reload_and_closing_asks_before_it_is_lost()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.NewScriptAsync("T-SQL");
        var (tab, explorer) = (page.GetByRole(AriaRole.Tab, new() { Name = "SQL script" }), page.Find(AriaRole.Complementary, "Explorer"));
        await page.Editor().WriteAsync("SELECT 1");
        await page.Editor().PressAsync("Control+s");
        await Expect(explorer.Find(AriaRole.Link, "SQL script")).ToBeVisibleAsync();
        await page.Editor().WriteAsync("SELECT 2");
        await Expect(explorer.Find(AriaRole.Link, "SQL script unsaved")).ToBeVisibleAsync();
        await page.ReloadAsync();
        await Expect(page.Code()).ToHaveTextAsync("SELECT 2");

        await tab.PressAsync("Delete");
        await page.GetByRole(AriaRole.Dialog).Find(AriaRole.Button, "Cancel").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeHiddenAsync();
        await tab.PressAsync("Delete");
        await page.Button("Discard").ClickAsync();
        await Expect(tab).ToBeHiddenAsync();
        await explorer.Find(AriaRole.Link, "SQL script").ClickAsync();
        await Expect(page.Code()).ToHaveTextAsync("SELECT 1");
    }

    [Fact]
    public async Task The_editor_loads_after_a_chart_and_completes_paths_and_columns()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/towns.csv", "town,head count\nOslo,7\nLima,9\n");
        var page = await site.OpenAsync("/data/local/raw/towns.csv?view=chart");
        await Expect(page.Panel().Locator(".js-plotly-plot")).ToContainTextAsync("Oslo");
        Assert.False(await page.EvaluateAsync<bool>("'monaco' in window"));
        await page.Button("More actions").ClickAsync();
        await page.ChooseAsync("New notebook");

        var editor = page.Editor("Cell 2");
        await editor.WriteAsync("FROM 'raw/to");
        await AcceptAsync("towns.csv");
        await editor.PressSequentiallyAsync("' SELECT hea");
        await AcceptAsync("head count");
        await Expect(editor).ToHaveValueAsync("FROM 'raw/towns.csv' SELECT \"head count\"");
        await editor.PressAsync("Control+Enter");
        await Expect(page.Cell("9")).ToBeVisibleAsync();

        await editor.RunAsync("CREATE TEMP VIEW big AS SELECT 5 AS inhabitants; FROM big");
        await Expect(page.Cell("5")).ToBeVisibleAsync();
        await editor.WriteAsync("FROM big SELECT inh");
        await AcceptAsync("inhabitants");
        await Expect(editor).ToHaveValueAsync("FROM big SELECT inhabitants");

        async Task AcceptAsync(string suggestion)
        {
            await editor.PressAsync("Escape");
            await editor.PressAsync("Control+Space");
            await page.Locator(".suggest-widget.visible .monaco-list-row", new() { HasText = suggestion }).ClickAsync();
        }
    }

    [Fact]
    public async Task The_pages_of_a_table_and_a_view_reach_and_export_every_row()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.NewScriptAsync("DuckDB");
        await page.Editor().RunAsync("""
            CREATE TABLE dbo.t AS SELECT 'r' || i AS name FROM range(2500) r(i);
            CREATE VIEW dbo.v AS FROM dbo.t; -- https://acme.blob.core.windows.net/raw?sv=1&sig=abc
            """);
        await Expect(page.Messages()).ToContainTextAsync("dbo.v");
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByText("It is stored as typed")).ToBeVisibleAsync();

        await page.Link("Show in Monitor").ClickAsync();
        await page.Link("Open table").ClickAsync();
        await AssertWholeAsync();
        await page.Find(AriaRole.Tree, "Catalog").GetByText("v", new() { Exact = true }).ClickAsync();
        await page.Button("Read all rows").ClickAsync();
        await AssertWholeAsync();

        async Task AssertWholeAsync()
        {
            await Expect(page.Panel().Locator(".count")).ToHaveTextAsync("2,500 rows");
            await page.Cell("r0").ClickAsync();
            await page.Keyboard.PressAsync("Control+End");
            await Expect(page.Cell("r2499")).ToBeVisibleAsync();
            await page.Button("Export").ClickAsync();
            var file = await page.RunAndWaitForDownloadAsync(() => page.Find(AriaRole.Link, "Download").ClickAsync());
            Assert.Equal(2501, File.ReadAllLines(await file.PathAsync()).Length);
        }
    }
}
