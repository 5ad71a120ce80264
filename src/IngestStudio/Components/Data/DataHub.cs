using IngestStudio.Components.Develop;
using IngestStudio.Components.Previews;
using IngestStudio.Components.Shell;
using IngestStudio.Components.Topics;
using IngestStudio.Delta;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using MudBlazor;

namespace IngestStudio.Components.Data;

/// <summary>Each file, table and dataset has a tab of its own. All folders share one, so browsing leaves no trail of tabs.</summary>
internal static class DataHub
{
    private const string BrowserKey = "data";

    public static Hub Definition { get; } =
        new("Data", DataLinks.Segment, Icons.Material.Outlined.Storage, Open) { Explorer = typeof(DataExplorer) };

    /// <summary>The folder that a tab lists or what it previews, or null for any other tab.</summary>
    public static LakePath? PathShownBy(WorkTab? tab) =>
        tab?.Content.Key.StartsWith(BrowserKey, StringComparison.Ordinal) == true ? DataLinks.PathOf(tab.Address) : null;

    /// <summary>On an account, not even the log's folder changes with a commit.</summary>
    private static DateTimeOffset? LastCommitOf(LakeLocation table) => MountedStore.MountOf(table.Path).IsRoot
        ? table.Combine(DeltaLog.FolderName).Find()?.Modified
        : new DeltaLog(table).List().Commits.Max(commit => (DateTimeOffset?)commit.File.Entry.Modified);

    private static TabContent? Open(PageAddress address, IServiceProvider services)
    {
        if (CatalogLinks.NameOf(address) is { } name)
            return CatalogLinks.TabOf(services.GetRequiredService<Warehouse>().Get(name));
        if (TopicLinks.AddressOf(address) is { } topic)
            return TopicLinks.TabOf(topic);
        if (DataLinks.PathOf(address) is not { } path)
            return null;
        var lake = services.GetRequiredService<StudioLake>();
        path = path.Segments switch
        {
            [] when address.Segments.Count == 1 => lake.Start,

            // A link to a run's source or target that was given as a URL.
            ["abfss:" or "abfs:" or "wasbs:" or "wasb:" or "https:" or "http:", ..] =>
                lake.Resolver.Resolve(string.Join("://", $"{path}".Split(":/", 2))).Path,
            _ => path,
        };
        var title = lake.NameOf(path);
        var entry = lake.Store.Find(path)
            ?? throw new LakeException(LakeFault.NotFound, $"{path} does not exist. It may have been renamed or deleted.");
        var kind = EntryKinds.Of(lake.Store, entry);

        if (entry.IsFolder && address[DataLinks.As] == DataLinks.AsHealth)
        {
            return TabContent.Of<HealthPage>($"{BrowserKey}-health:{path}", $"{title} health", HealthPage.Icon,
                (nameof(HealthPage.Folder), entry), (nameof(HealthPage.Address), address));
        }

        // A commit need not touch the table's own folder, and a tab that is already open must still notice it.
        if (kind == EntryKind.Table && LastCommitOf(new LakeLocation(lake.Store, path)) is { } time && time > entry.Modified)
            entry = entry with { Modified = time };
        var isListing = entry.IsFolder && address[DataLinks.As] switch
        {
            DataLinks.AsDataset => false,
            DataLinks.AsFolder => true,
            _ => kind != EntryKind.Table,
        };
        return isListing
            ? TabContent.Of<FolderPage>(BrowserKey, title, Icons.Material.Outlined.FolderOpen,
                (nameof(FolderPage.Folder), path), (nameof(FolderPage.Modified), entry.Modified), (nameof(FolderPage.Address), address))
            : TabContent.Of<DatasetPage>($"{BrowserKey}:{path}", title, entry.IsFolder ? EntryKind.Table.Icon() : kind.Icon(),
                (nameof(DatasetPage.Entry), entry), (nameof(DatasetPage.Address), address),
                (nameof(DatasetPage.IsTable), kind == EntryKind.Table));
    }
}
