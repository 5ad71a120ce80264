using IngestStudio.Components.Access;
using IngestStudio.Components.Shell;
using IngestStudio.Databases;
using MudBlazor;

namespace IngestStudio.Components.Manage;

internal static class ManageHub
{
    public const string Icon = Icons.Material.Outlined.Settings;
    public const string DatabaseIcon = Icons.Material.Outlined.Dns;
    public const string StorageIcon = Icons.Material.Outlined.Cloud;
    public const string Link = "/manage";
    public const string AuditLink = "/manage/audit";

    private const string Segment = "manage";
    private const string Connections = "connections";

    public static Hub Definition { get; } = new("Manage", Segment, Icon, (address, _) => address.Segments switch
    {
        [_] => TabContent.Of<ManagePage>(Segment, "Manage", Icon, (nameof(ManagePage.Visit), Guid.NewGuid())),
        [_, Connections, var name] => TabContent.Of<DatabasePage>(
            address.Path, name, DatabaseIcon, (nameof(DatabasePage.Name), name), (nameof(DatabasePage.Table), address["table"])),
        [_, "audit"] => TabContent.Of<AuditPage>(AuditLink, "Audit log", AuditPage.Icon, (nameof(AuditPage.Visit), Guid.NewGuid())),
        _ => null,
    });

    public static string LinkTo(DatabaseAddress address) =>
        PageAddress.Of(Segment, Connections, address.Connection).With("table", address.Table?.ToString()).ToString();
}
