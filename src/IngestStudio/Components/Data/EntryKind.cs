using IngestStudio.Delta;
using IngestStudio.Lake;
using MudBlazor;

namespace IngestStudio.Components.Data;

internal enum EntryKind
{
    Container,
    Folder,
    Table,
    File,
}

internal static class EntryKinds
{
    /// <summary>Asks the store about folders, so it blocks.</summary>
    public static EntryKind Of(ILakeStore store, LakeEntry entry) => !entry.IsFolder ? EntryKind.File
        : IsTable(new LakeLocation(store, entry.Path)) ? EntryKind.Table
        : MountedStore.IsTop(entry.Path.Parent) ? EntryKind.Container : EntryKind.Folder;

    /// <summary>Several at once, because on an account each folder costs a request.</summary>
    public static List<EntryKind> Of(ILakeStore store, IReadOnlyList<LakeEntry> entries) =>
        entries is [var first, ..] && !MountedStore.MountOf(first.Path).IsRoot
            ? [.. entries.AsParallel().AsOrdered().WithDegreeOfParallelism(8).Select(entry => Of(store, entry))]
            : [.. entries.Select(entry => Of(store, entry))];

    public static string Key(this EntryKind kind) => kind.ToString().ToLowerInvariant();

    public static string Icon(this EntryKind kind) => kind switch
    {
        EntryKind.Container => Icons.Material.Outlined.Inventory2,
        EntryKind.Folder => Icons.Material.Outlined.Folder,
        EntryKind.Table => Icons.Material.Outlined.TableChart,
        _ => Icons.Material.Outlined.Description,
    };

    private static bool IsTable(LakeLocation folder)
    {
        try
        {
            return DeltaTable.IsTable(folder);
        }
        catch (LakeException)
        {
            // One folder that may not be read must not hide its neighbours. Opening it shows the error.
            return false;
        }
    }
}
