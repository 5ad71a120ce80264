namespace IngestStudio.Lake;

/// <summary>A path, or a glob, in a store.</summary>
public sealed record LakeLocation(ILakeStore Store, LakePath Path)
{
    public LakeLocation Parent => this with { Path = Path.Parent };

    public LakeLocation Combine(string relative) => this with { Path = Path.Combine(relative) };

    public bool SharesStoreWith(LakeLocation other) =>
        Store.Unmount(Path).Store.Describe(LakePath.Root) == other.Store.Unmount(other.Path).Store.Describe(LakePath.Root);

    public LakeEntry? Find() => Store.Find(Path);

    public LakeFile? FindFile() => Store.FindFile(Path) is { } entry ? new LakeFile(Store, entry) : null;

    /// <exception cref="LakeException">There is no file here.</exception>
    public LakeFile GetFile() => FindFile() ?? throw new LakeException(LakeFault.NotFound, $"{this}: no such file.");

    public override string ToString() => Store.Describe(Path);
}
