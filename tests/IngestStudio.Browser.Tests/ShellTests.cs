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
}
