using System.Text;
using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>Finds controls the way users and screen readers do: by role and exact name.</summary>
internal static class Roles
{
    public static ILocator Find(this IPage page, AriaRole role, string name) => page.GetByRole(role, new() { Name = name, Exact = true });

    public static ILocator Find(this ILocator area, AriaRole role, string name) =>
        area.GetByRole(role, new() { Name = name, Exact = true });

    public static ILocator Button(this IPage page, string name) => page.Find(AriaRole.Button, name);

    /// <summary>The tab that is in front.</summary>
    public static ILocator Panel(this IPage page) => page.GetByRole(AriaRole.Tabpanel);

    public static ILocator Cell(this IPage page, string text) => page.Panel().Find(AriaRole.Gridcell, text);

    public static ILocator Header(this IPage page, string name) => page.Panel().Find(AriaRole.Columnheader, name);

    public static ILocator Link(this IPage page, string name) => page.Panel().Find(AriaRole.Link, name);

    public static Task OpenHubAsync(this IPage page, string name) =>
        page.Find(AriaRole.Navigation, "Hubs").Find(AriaRole.Link, name).ClickAsync();

    public static Task ChooseAsync(this IPage page, string menuItem) => page.Find(AriaRole.Menuitem, menuItem).ClickAsync();

    /// <summary>Waits for the dialog to take the focus, which would otherwise come in the midst of typing.</summary>
    public static async Task OpenDialogAsync(this IPage page, string button)
    {
        await page.Button(button).ClickAsync();
        await page.GetByRole(AriaRole.Dialog).Locator(":focus").WaitForAsync();
    }

    /// <summary>Blazor listens to a file input only one round trip after drawing it.</summary>
    public static async Task ImportAsync(this ILocator input, string name, string text)
    {
        await input.Page.WaitForFunctionAsync("input => '_blazorInputFileNextFileId' in input", await input.ElementHandleAsync());
        await input.SetInputFilesAsync(new FilePayload { Name = name, MimeType = "text/plain", Buffer = Encoding.UTF8.GetBytes(text) });
    }

    /// <summary>Loads what the tab shows, and waits for the run to end.</summary>
    public static async Task LoadIntoAsync(this IPage page, string table)
    {
        await page.Button("Load").ClickAsync();
        await page.Find(AriaRole.Textbox, "Target table").FillAsync(table);
        await page.GetByRole(AriaRole.Dialog).Filter(new() { HasText = table }).WaitForAsync();
        await page.Button("Start load").ClickAsync();
        await page.Link("Open table").WaitForAsync();
    }
}
