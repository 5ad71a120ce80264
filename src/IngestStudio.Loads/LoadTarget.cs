using IngestStudio.Delta;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>Where a load writes, and the table as it was when the load began.</summary>
/// <param name="Basis">Null if there is no table yet.</param>
internal sealed record LoadTarget(LakeLocation Location, Snapshot? Basis, bool FolderExisted)
{
    /// <exception cref="LoadException">A table here would mix with other files.</exception>
    public static LoadTarget Open(LakeLocation target, LakeLocation source, CancellationToken cancellation)
    {
        var entry = target.Find();
        if (target.Path.IsRoot || entry is { IsFolder: false } || (entry is null && Glob.HasWildcards(target.Path.ToString())))
            throw new LoadException($"{target}: the target must be the table's own folder, not a file, a pattern or the root.");
        var basis = DeltaTable.TryLoad(target, cancellation);
        var isSameStore = source.Store.Describe(LakePath.Root) == target.Store.Describe(LakePath.Root);
        if (isSameStore && target.Path.IsWithin(source.Path) && (basis is null || target.Path != source.Path))
            throw new LoadException($"{target}: the target lies within the source, so the next load would read the table's own files.");

        // What an interrupted first load left behind is no obstacle.
        if (basis is null && entry is not null && target.Store.List(target.Path, recursive: true).FirstOrDefault(IsForeign) is { } foreign)
        {
            throw new LoadException($"{target}: the folder is not a Delta table but holds other files, "
                + $"such as {foreign.Path.RelativeTo(target.Path)}. Choose a new folder.");
        }

        return new LoadTarget(target, basis, entry is not null);

        bool IsForeign(LakeEntry file) => !file.IsFolder && !file.Path.RelativeTo(target.Path).Segments.Any(name => name[0] is '_' or '.')
            && !(file.Path.Name.StartsWith("part-", StringComparison.Ordinal)
                && file.Path.Name.EndsWith(".parquet", StringComparison.Ordinal));
    }

    /// <summary>A failed first load leaves no empty folder behind.</summary>
    public void RemoveIfEmpty()
    {
        if (!FolderExisted)
            Location.Store.DeleteEmptyFolders(Location.Path);
    }
}
