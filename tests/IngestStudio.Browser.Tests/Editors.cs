using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

/// <summary>Works the Develop hub's editors with the keyboard and the clipboard.</summary>
internal static class Editors
{
    public static ILocator Editor(this IPage page, string name = "SQL script") =>
        page.Panel().GetByRole(AriaRole.Textbox, new() { Name = $"{name}." });

    /// <summary>The lines that an editor shows.</summary>
    public static ILocator Code(this IPage page) => page.Panel().Locator(".view-lines");

    public static ILocator Messages(this IPage page) => page.Panel().Find(AriaRole.Group, "Messages");

    public static async Task<IPage> NewScriptAsync(this StudioSite site, string dialect)
    {
        var page = await site.OpenAsync("/develop");
        await page.Button("New SQL script").ClickAsync();
        await page.Button(dialect).ClickAsync();
        await Expect(page.Button(dialect)).ToHaveAttributeAsync("aria-pressed", "true");
        return page;
    }

    /// <summary>Replaces the editor's text by pasting, which neither indents nor closes brackets.</summary>
    public static async Task WriteAsync(this ILocator editor, string text)
    {
        await editor.PressAsync("Control+a");
        await editor.PasteAsync(text);

        // Monaco applies a paste a moment after the key.
        await editor.Page.WaitForFunctionAsync(
            "text => monaco.editor.getEditors().some(editor => editor.hasTextFocus() && editor.getValue() === text)",
            text.ReplaceLineEndings("\n"));
    }

    public static async Task RunAsync(this ILocator editor, string text)
    {
        await editor.WriteAsync(text);
        await editor.PressAsync("Control+Enter");
    }
}
