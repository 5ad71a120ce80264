using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>All of Chromium's contexts share one clipboard, so tests take turns with it.</summary>
internal static class Clipboard
{
    private static readonly SemaphoreSlim Turn = new(1);

    public static Task PasteAsync(this ILocator target, string text) =>
        HoldingAsync(target.Page, text, () => target.PressAsync("Control+v"));

    public static Task<string> CopyAsync(this IPage page) => page.CopyAsync(() => page.Keyboard.PressAsync("Control+c"));

    public static Task<string> CopyLinkAsync(this IPage page) => page.CopyAsync(() => page.Button("Copy link").ClickAsync());

    private static async Task<string> CopyAsync(this IPage page, Func<Task> copy)
    {
        var copied = "";
        await HoldingAsync(page, "", async () =>
        {
            await copy();
            copied = await page.EvaluateAsync<string>(
                "async () => { for (;;) { const text = await navigator.clipboard.readText(); if (text) return text; } }");
        });
        return copied;
    }

    private static async Task HoldingAsync(IPage page, string content, Func<Task> use)
    {
        await Turn.WaitAsync();
        try
        {
            await page.EvaluateAsync("text => navigator.clipboard.writeText(text)", content);
            await use().WaitAsync(TimeSpan.FromMilliseconds(StudioSite.PatienceMs));
        }
        finally
        {
            Turn.Release();
        }
    }
}
