using IngestStudio.Files;
using IngestStudio.Lake;

namespace IngestStudio.Components.Data;

/// <summary>An entry in the explorer. A large folder shows only its first entries; the listing is the place for the rest.</summary>
internal sealed class TreeNode(LakeEntry entry, EntryKind kind)
{
    private const int MaxChildren = 100;
    private const int MaxListed = 5000;

    private int _loads;

    public LakeEntry Entry { get; private set; } = entry;

    public EntryKind Kind { get; private set; } = kind;

    public LakePath Path => Entry.Path;

    public bool CanExpand => Kind is EntryKind.Container or EntryKind.Folder;

    public bool IsExpanded { get; private set; }

    public IReadOnlyList<TreeNode> Children { get; private set; } = [];

    /// <summary>Shown after the children: that they are loading, missing, cut short or failed.</summary>
    public string? Remark { get; private set; }

    /// <summary>This node and what shows below it, a line each. A node's remark has a line after its children.</summary>
    public IEnumerable<(TreeNode Node, bool IsRemark)> Lines() => !IsExpanded
        ? [(this, false)]
        : [(this, false), .. Children.SelectMany(child => child.Lines()), .. Remark is null ? [] : new[] { (this, true) }];

    public static TreeNode Top(LakePath path) => new(new LakeEntry(path, IsFolder: true, 0, default, ""), EntryKind.Container);

    public void Collapse() => IsExpanded = false;

    /// <summary>Lists the folder anew. Children that are still there stay as they were expanded.</summary>
    public async Task ExpandAsync(ILakeStore store)
    {
        var load = ++_loads;
        (IsExpanded, Remark) = (true, load == 1 ? "Loading…" : Remark);
        var (found, remark) = await Task.Run(() => List(store));
        if (load != _loads)
            return;
        var known = Children.ToDictionary(child => child.Path);
        (Children, Remark) = ([.. found.Select(child => known.GetValueOrDefault(child.Path)?.Update(child) ?? child)], remark);
    }

    private TreeNode Update(TreeNode fresh)
    {
        (Entry, Kind) = (fresh.Entry, fresh.Kind);
        IsExpanded &= CanExpand;
        return this;
    }

    private (List<TreeNode> Children, string? Remark) List(ILakeStore store)
    {
        try
        {
            var listing = Listing.Read(new LakeLocation(store, Path), "", recursive: false, CancellationToken.None, MaxListed);
            if (listing.IsCut)
                return ([], $"Over {Display.Count(MaxListed)} entries: open the folder");
            var entries = listing.Sorted();
            var remark = entries.Count == 0 ? "Empty"
                : entries.Count > MaxChildren ? $"{Display.Count(entries.Count - MaxChildren)} more…" : null;
            var shown = entries.Take(MaxChildren).ToList();
            return ([.. shown.Zip(EntryKinds.Of(store, shown), (child, itsKind) => new TreeNode(child, itsKind))], remark);
        }
        catch (LakeException error)
        {
            return ([], error.Message);
        }
    }
}
