using IngestStudio.Components.Shell;
using MudBlazor;

namespace IngestStudio.Components.Manage;

internal static class ManageHub
{
    public const string Icon = Icons.Material.Outlined.Settings;
    public const string Link = "/manage";

    public static Hub Definition { get; } = new("Manage", "manage", Icon, (address, _) => address.Segments is [_]
        ? TabContent.Of<ManagePage>("manage", "Manage", Icon, (nameof(ManagePage.Visit), Guid.NewGuid()))
        : null);
}
