using IngestStudio.Components.Loads.Editor;
using IngestStudio.Components.Shell;
using IngestStudio.SavedLoads;
using MudBlazor;

namespace IngestStudio.Components.Loads;

internal static class SavedLoadsHub
{
    public const string Icon = Icons.Material.Outlined.AccountTree;

    private const string Segment = "loads";
    private const string New = "new";
    private const string Source = "source";

    public static Hub Definition { get; } = new("Loads", Segment, Icon, Open);

    public static PageAddress All { get; } = PageAddress.Of(Segment);

    public static PageAddress LinkTo(string name) => PageAddress.Of(Segment, name);

    /// <summary>Each call gives a tab of its own.</summary>
    public static PageAddress LinkToNew(string? source = null) => PageAddress.Of(Segment, New, $"{Guid.NewGuid():N}").With(Source, source);

    private static TabContent? Open(PageAddress address, IServiceProvider services) => address.Segments switch
    {
        [_] => TabContent.Of<SavedLoadsPage>(Segment, "Loads", Icon),
        [_, New, _] => Editor(address, null),
        [_, var name] => Editor(address, services.GetRequiredService<SavedLoadBook>().Get(name).Load),
        _ => null,
    };

    private static TabContent Editor(PageAddress address, SavedLoad? load) => TabContent.Of<LoadEditor>(
        load is null ? address.Path : LinkTo(load.Name).Path, load?.Name ?? LoadEditor.NewTitle, Icon,
        (nameof(LoadEditor.Stored), load), (nameof(LoadEditor.FirstSource), load is null ? address[Source] : null));
}
