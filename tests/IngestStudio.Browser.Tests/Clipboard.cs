using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>All of Chromium's contexts share one clipboard, so tests take turns with it.</summary>
internal static class Clipboard
{
    private static readonly SemaphoreSlim Turn = new(1);

    public static Task PasteAsync(this ILocator target, string text) => HoldingAsync(target.Page, text, async () =>
    {
        await target.PressAsync("Control+v");
        return text;
    });

    public static Task<string> CopyAsync(this IPage page) => HoldingAsync(page, "", async () =>
    {
        await page.Keyboard.PressAsync("Control+c");
        return await page.EvaluateAsync<string>(
            "async () => { for (;;) { const text = await navigator.clipboard.readText(); if (text) return text; } }");
    });

    private static async Task<string> HoldingAsync(IPage page, string content, Func<Task<string>> use)
    {
        await Turn.WaitAsync();
        try
        {
            await page.EvaluateAsync("text => navigator.clipboard.writeText(text)", content);
            return await use().WaitAsync(TimeSpan.FromMilliseconds(StudioSite.PatienceMs));
        }
        finally
        {
            Turn.Release();
        }
    }
}
