using IngestStudio.Components.Data;
using IngestStudio.Components.Develop;
using IngestStudio.Components.Home;
using IngestStudio.Components.Loads;
using IngestStudio.Components.Manage;
using IngestStudio.Components.Monitor;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Shell;

/// <summary>An entry of the left rail, and the owner of all URLs that start with its segment.</summary>
/// <param name="Open">Says which tab shows an address, or null for none. It runs off the page's thread, so it may block.</param>
internal sealed record Hub(string Name, string Segment, string Icon, Func<PageAddress, IServiceProvider, TabContent?> Open)
{
    /// <summary>In the rail's order. Each also has a route in Studio.razor.</summary>
    public static IReadOnlyList<Hub> All { get; } =
    [
        HomeHub.Definition,
        DataHub.Definition,
        DevelopHub.Definition,
        SavedLoadsHub.Definition,
        MonitorHub.Definition,
        ManageHub.Definition,
    ];

    /// <summary>The component in the explorer pane; without one the pane is closed.</summary>
    public Type? Explorer { get; init; }

    public static Hub? Of(PageAddress address) => All.FirstOrDefault(hub =>
        hub.Segment.Equals(address.Segments is [var first, ..] ? first : "", StringComparison.OrdinalIgnoreCase));
}

/// <summary>What a tab shows. Addresses that give the same <paramref name="Key"/> share one tab and one component.</summary>
internal sealed record TabContent(string Key, string Title, string Icon, Type Component, Dictionary<string, object?> Parameters)
{
    public static TabContent Of<T>(string key, string title, string icon, params (string Name, object? Value)[] parameters)
        where T : IComponent =>
        new(key, title, icon, typeof(T), parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value));
}
