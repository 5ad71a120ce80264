namespace IngestStudio.Lake;

/// <summary>One version of a file.</summary>
internal sealed record LakeFile(ILakeStore Store, LakeEntry Entry)
{
    public LakeLocation Location => new(Store, Entry.Path);

    public long Length => Entry.Length;

    /// <summary>False once the file has changed or gone.</summary>
    public bool IsCurrent() => Store.FindFile(Entry.Path)?.Version == Entry.Version;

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
