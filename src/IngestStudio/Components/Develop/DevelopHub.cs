using IngestStudio.Components.Shell;
using IngestStudio.Develop;
using MudBlazor;

namespace IngestStudio.Components.Develop;

/// <summary>Each script and notebook has a tab, and with it a SQL session, of its own.</summary>
internal static class DevelopHub
{
    public const string ScriptIcon = Icons.Material.Outlined.Code;
    public const string NotebookIcon = Icons.Material.Outlined.MenuBook;
    public const string Segment = "develop";

    public static Hub Definition { get; } = new("Develop", Segment, ScriptIcon, Open) { Explorer = typeof(DocumentTree) };

    public static PageAddress History { get; } = PageAddress.Of(Segment, "history");

    public static PageAddress To(Guid document) => PageAddress.Of(Segment, $"{document:N}");

    public static string IconOf(bool isNotebook) => isNotebook ? NotebookIcon : ScriptIcon;

    private static TabContent? Open(PageAddress address, IServiceProvider services) => address.Segments switch
    {
        [_] => TabContent.Of<DevelopStart>(Segment, "Develop", ScriptIcon),
        [_, "history"] => TabContent.Of<HistoryPage>($"{Segment}-history", "SQL history", Icons.Material.Outlined.History),
        [_, SharedDocument.Segment] => TabContent.Of<SharedDocumentPage>($"{address}", "Shared script", ScriptIcon),
        [_, var text] when Guid.TryParse(text, out var id) && services.GetRequiredService<DocumentDesk>().Get(id) is var found =>
            new TabContent(
                $"{Segment}:{id}", found.Name, IconOf(found.IsNotebook), found.IsNotebook ? typeof(NotebookPage) : typeof(ScriptPage),
                new() { [nameof(DocumentPage.Id)] = id }),
        _ => null,
    };
}
