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

/// <summary>One version of a file.</summary>
public sealed record LakeFile(ILakeStore Store, LakeEntry Entry)
{
    public LakeLocation Location => new(Store, Entry.Path);

    public long Length => Entry.Length;

    public Stream OpenRead() => Store.OpenRead(Entry);

    /// <summary>Reads up to <paramref name="count"/> bytes; fewer only at the end of the file.</summary>
    public byte[] ReadRange(long offset, int count)
    {
        var bytes = new byte[Math.Clamp(Length - offset, 0, count)];
        using var stream = OpenRead();
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    public override string ToString() => Store.Describe(Entry.Path);
}
