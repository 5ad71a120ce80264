namespace IngestStudio.Lake;

/// <summary>A path, or a glob, in a store.</summary>
public sealed record LakeLocation
{
    // Not positional, which would make the store's interface public.
    internal LakeLocation(ILakeStore store, LakePath path) => (Store, Path) = (store, path);

    internal ILakeStore Store { get; init; }

    internal LakePath Path { get; init; }

    internal LakeLocation Parent => this with { Path = Path.Parent };

    internal LakeLocation Combine(string relative) => this with { Path = Path.Combine(relative) };

    internal bool SharesStoreWith(LakeLocation other) =>
        Store.Unmount(Path).Store.Describe(LakePath.Root) == other.Store.Unmount(other.Path).Store.Describe(LakePath.Root);

    internal LakeEntry? Find() => Store.Find(Path);

    internal LakeFile? FindFile() => Store.FindFile(Path) is { } entry ? new LakeFile(Store, entry) : null;

    /// <exception cref="LakeException">There is no file here.</exception>
    internal LakeFile GetFile() => FindFile() ?? throw new LakeException(LakeFault.NotFound, $"{this}: no such file.");

    public override string ToString() => Store.Describe(Path);
}
