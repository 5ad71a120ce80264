using Microsoft.Playwright;

namespace IngestStudio.Browser.Tests;

/// <summary>Finds controls the way users and screen readers do: by role and exact name.</summary>
internal static class Roles
{
    public static ILocator Find(this IPage page, AriaRole role, string name) => page.GetByRole(role, new() { Name = name, Exact = true });

    public static ILocator Find(this ILocator area, AriaRole role, string name) => area.GetByRole(role, new() { Name = name, Exact = true });

    public static ILocator Button(this IPage page, string name) => page.Find(AriaRole.Button, name);

    /// <summary>The tab that is in front.</summary>
    public static ILocator Panel(this IPage page) => page.GetByRole(AriaRole.Tabpanel);
}
