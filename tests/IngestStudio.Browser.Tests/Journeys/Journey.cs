using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests.Journeys;

/// <summary>
/// One user's way through the studio, in one theme and window size. With <c>INGESTSTUDIO_SCREENSHOTS</c> set to a folder, a journey
/// is made in all four looks and leaves a picture of each step there.
/// </summary>
internal sealed partial class Journey(StudioSite site, string name, string look)
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("INGESTSTUDIO_SCREENSHOTS");

    private int _steps;

    public static TheoryData<string> Looks(string usual) =>
        Folder is null ? [usual] : ["light-1280", "dark-1280", "light-1920", "dark-1920"];

    public async Task<IPage> OpenAsync(string path)
    {
        var page = await site.OpenAsync(path, look.StartsWith("dark", StringComparison.Ordinal) ? ColorScheme.Dark : ColorScheme.Light);
        if (look.EndsWith("1920", StringComparison.Ordinal))
            await page.SetViewportSizeAsync(1920, 1080);
        return page;
    }

    /// <summary>Waits for what the step leads to, and checks the whole page.</summary>
    public async Task SeeAsync(ILocator outcome, string step)
    {
        var page = outcome.Page;
        await Assertions.Expect(outcome).ToBeVisibleAsync();
        if (Folder is not null)
        {
            await page.WaitForTimeoutAsync(500);
            await page.ScreenshotAsync(new() { Path = Path.Join(Folder, $"{name}-{++_steps:00}-{step}-{look}.png") });
        }

        Assert.DoesNotMatch(RawFault(), await page.Locator("body").InnerTextAsync());
        Assert.Empty(await page.EvaluateAsync<string[]>("""
            () => [...document.querySelectorAll('html, .toolbar, .statusbar, .mud-dialog')]
              .filter(bar => !bar.closest('[inert]') && bar.scrollWidth > bar.clientWidth + 1).map(bar => `Too wide: ${bar.innerText}`)
            """));
        await StudioSite.AssertAccessibleAsync(page);
    }

    [GeneratedRegex(@"\wException\b|\bSystem\.[A-Z]|ran into a problem|stopped working")]
    private static partial Regex RawFault();
}
