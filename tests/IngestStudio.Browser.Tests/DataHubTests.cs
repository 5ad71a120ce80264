using System.Text.RegularExpressions;
using IngestStudio.Files;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class DataHubTests(Chromium chromium)
{
    [Fact]
    public async Task A_long_listing_draws_only_its_window_and_sorts_and_searches()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        for (var i = 1; i <= 3000; i++)
            site.Lake.Write($"raw/part-{i}.csv", new string('x', i == 77 ? 500 : 1));
        site.Lake.Write("raw/deep/er/Needle.json", "{}");
        var page = await site.OpenAsync("/data/local/raw");
        var names = page.Panel().GetByRole(AriaRole.Grid).GetByRole(AriaRole.Link);
        await Expect(names.Nth(2)).ToHaveTextAsync("part-2.csv");
        Assert.InRange(await names.CountAsync(), 10, 60);
        await StudioSite.AssertAccessibleAsync(page);

        await page.Panel().GetByRole(AriaRole.Grid).PressAsync("End");
        await Expect(page.Link("part-3000.csv")).ToBeInViewportAsync();

        await page.Header("Size").ClickAsync();
        await Expect(page.Header("Size")).ToHaveAttributeAsync("aria-sort", "ascending");
        await page.Header("Size").ClickAsync();
        await Expect(names.Nth(1)).ToHaveTextAsync("part-77.csv");

        await page.Find(AriaRole.Searchbox, "Search").FillAsync("nee*.JSON");
        await page.Button("Search subfolders").ClickAsync();
        await Expect(names).ToHaveTextAsync(["deep/er/Needle.json"]);
        await page.ReloadAsync();
        await Expect(names).ToHaveTextAsync(["deep/er/Needle.json"]);
        await Expect(page.Find(AriaRole.Searchbox, "Search")).ToHaveValueAsync("nee*.JSON");
    }

    [Fact]
    public async Task Files_are_uploaded_downloaded_renamed_and_deleted()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/keep.csv", "a\n1\n");
        var page = await site.OpenAsync("/data/local/raw");

        await page.Button("New folder").ClickAsync();
        await AnswerAsync(page, "../out");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("A name cannot");
        await AnswerAsync(page, "inbox");
        await page.Link("inbox").ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "This folder is empty")).ToBeVisibleAsync();

        await UploadAsync(page, "first"u8.ToArray());
        await Expect(page.Cell("5 B")).ToBeVisibleAsync();
        await UploadAsync(page, "second"u8.ToArray());
        await page.Button("Replace").ClickAsync();
        await Expect(page.Cell("6 B")).ToBeVisibleAsync();

        await page.Button("Actions for new.csv").ClickAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => page.ChooseAsync("Download"));
        Assert.Equal(("new.csv", "second"), (download.SuggestedFilename, File.ReadAllText(await download.PathAsync())));
        await Expect(page.GetByRole(AriaRole.Menu)).ToBeHiddenAsync();

        await page.Cell("6 B").ClickAsync(new() { Button = MouseButton.Right });
        await page.ChooseAsync("Rename…");
        await AnswerAsync(page, "old.csv");
        await page.Button("Actions for old.csv").ClickAsync();
        await page.ChooseAsync("Delete…");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("raw/inbox/old.csv");
        Assert.True(File.Exists(site.Lake.PathOf("raw/inbox/old.csv")));
        await page.Button("Delete").ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "This folder is empty")).ToBeVisibleAsync();
        Assert.Empty(Directory.GetFileSystemEntries(site.Lake.PathOf("raw/inbox")));
    }

    [Fact]
    public async Task A_click_counts_although_the_listing_changes_between_press_and_release()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "a\n1\n");
        site.Lake.Write("raw/b.csv", "a\n1\n");
        var page = await site.OpenAsync("/data/local/raw");
        var grid = page.Find(AriaRole.Grid, "Files and folders");

        await page.Button("Actions for b.csv").HoverAsync();
        await page.Mouse.DownAsync();
        await page.SetViewportSizeAsync(1280, 700);
        site.Services.GetRequiredService<LakeFiles>().Announce(site.Lake.Write("raw/c.csv", "a\n1\n").Path);
        await Expect(grid).ToHaveAttributeAsync("aria-rowcount", "4");
        await Expect(grid).ToHaveAttributeAsync("aria-busy", "false");
        await page.Mouse.UpAsync();

        await Expect(page.Find(AriaRole.Menuitem, "Download")).ToHaveAttributeAsync("href", new Regex(@"b\.csv$"));
        await Expect(page.Link("c.csv")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_menu_of_an_entry_works_by_keyboard()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id,name\n1,Ada\n");
        var page = await site.OpenAsync("/data/local/raw");
        var grid = page.Panel().GetByRole(AriaRole.Grid);
        await Expect(page.Link("a.csv")).ToBeVisibleAsync();

        await grid.PressAsync("Shift+F10");
        await Expect(page.GetByRole(AriaRole.Menu)).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Escape");
        await Expect(grid).ToBeFocusedAsync();
        await Expect(page.GetByRole(AriaRole.Menu)).ToBeHiddenAsync();
        await grid.PressAsync("Shift+F10");
        await Expect(page.GetByRole(AriaRole.Menu)).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("ArrowDown");
        await Expect(page.Find(AriaRole.Menuitem, "Preview")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Cell("Ada")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Awkward_names_stay_text_and_survive_a_reload()
    {
        const string Folder = "50% off #1 a+b %2F";
        const string Name = "<img src=x> \"q\" 'שלום' 売上?.csv";
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write($"raw/{Folder}/{Name}", "id,<b>name</b>\n1,<script>x</script>\n");
        var page = await site.OpenAsync("/data/local/raw");

        await page.Link(Folder).ClickAsync();
        await page.Link(Name).ClickAsync();
        await Expect(page.Find(AriaRole.Tab, Name)).ToBeVisibleAsync();
        await page.ReloadAsync();

        await Expect(page.Cell("<script>x</script>")).ToBeVisibleAsync();
        await Expect(page.Header("<b>name</b> text")).ToBeVisibleAsync();
    }

    private static async Task AnswerAsync(IPage page, string name)
    {
        await page.Find(AriaRole.Textbox, "Name").FillAsync(name);
        await page.Keyboard.PressAsync("Enter");
    }

    private static async Task UploadAsync(IPage page, byte[] content)
    {
        var chooser = await page.RunAndWaitForFileChooserAsync(() => page.Button("Upload").ClickAsync());
        await chooser.SetFilesAsync(new FilePayload { Name = "new.csv", MimeType = "text/csv", Buffer = content });
    }
}
