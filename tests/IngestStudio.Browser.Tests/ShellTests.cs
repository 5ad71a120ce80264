using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class ShellTests(Chromium chromium)
{
    [Fact]
    public async Task The_theme_follows_the_system_until_one_is_chosen()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync("/", ColorScheme.Dark);
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(24, 27, 32)");
        await StudioSite.AssertAccessibleAsync(page);

        await page.Button("Switch to light theme").ClickAsync();
        await Expect(page.Locator("html")).ToHaveAttributeAsync("data-theme", "light");
        await page.ReloadAsync();

        await Expect(page.Button("Switch to dark theme")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);
    }

    [Fact]
    public async Task Tabs_keep_their_state_survive_a_reload_and_obey_the_keyboard()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/long.csv", "id,name\n" + string.Concat(Enumerable.Range(1, 900).Select(i => $"{i},name {i}\n")));
        site.Lake.Write("raw/short.csv", "id,name\n1,only\n");
        var page = await site.OpenAsync("/data/local/raw/long.csv");
        await page.Cell("name 1").ClickAsync();
        await page.Keyboard.PressAsync("Control+End");
        await Expect(page.Cell("name 900")).ToBeInViewportAsync();

        await page.Find(AriaRole.Treeitem, "short.csv").ClickAsync();
        await Expect(page.Cell("only")).ToBeVisibleAsync();
        await page.Find(AriaRole.Tab, "short.csv").PressAsync("ArrowLeft");
        await Expect(page.Cell("name 900")).ToBeInViewportAsync();

        await page.ReloadAsync();
        await Expect(page.GetByRole(AriaRole.Tab)).ToHaveTextAsync(["long.csv", "short.csv"]);
        await page.Find(AriaRole.Tab, "long.csv").PressAsync("Delete");
        await Expect(page.GetByRole(AriaRole.Tab)).ToHaveTextAsync(["short.csv"]);
        await Expect(page.Cell("only")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_explorer_is_resized_and_walked_by_keyboard()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/a.csv", "id,name\n1,Ada\n");
        var page = await site.OpenAsync("/");

        await page.GetByRole(AriaRole.Separator).PressAsync("ArrowRight");
        await Expect(page.Find(AriaRole.Complementary, "Explorer")).ToHaveCSSAsync("width", "256px");

        await page.Find(AriaRole.Treeitem, "raw").PressAsync("ArrowRight");
        await Expect(page.Find(AriaRole.Treeitem, "a.csv")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("ArrowDown");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Cell("Ada")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_accessibility_check_sees_a_fault()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync("/");
        await page.EvaluateAsync("() => document.querySelector('.rail img').removeAttribute('alt')");
        Assert.Contains("image-alt", (await Record.ExceptionAsync(() => StudioSite.AssertAccessibleAsync(page)))?.Message);
    }

    [Fact]
    public async Task An_address_outside_every_hub_leads_back_to_the_studio()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Expected.Add("404");
        var page = await site.VisitAsync("/no/such/page");
        await page.Find(AriaRole.Link, "Open the studio").ClickAsync();
        await Expect(page.Find(AriaRole.Heading, "IngestStudio")).ToBeVisibleAsync();
    }

    [Theory]
    [InlineData("/develop/shared?text=G3UAIIyUq7", "This link is incomplete")]
    [InlineData("/data/local/raw/missing.csv", "does not exist")]
    [InlineData("/data/local/raw/..%2F..%2Fsecret", "not a valid lake path")]
    [InlineData("/data/elsewhere/raw", "There is nothing at")]
    public async Task An_address_that_leads_nowhere_says_so(string path, string message)
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync(path);
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync(message);
    }
}
