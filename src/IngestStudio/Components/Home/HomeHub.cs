using IngestStudio.Components.Data;
using IngestStudio.Components.Shell;
using MudBlazor;

namespace IngestStudio.Components.Home;

internal static class HomeHub
{
    private const string Icon = Icons.Material.Outlined.Home;

    public static Hub Definition { get; } = new("Home", "", Icon, (_, _) => TabContent.Of<HomePage>("home", "Home", Icon))
    {
        Explorer = typeof(DataExplorer),
    };
}
