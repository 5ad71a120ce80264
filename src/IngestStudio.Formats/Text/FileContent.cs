using IngestStudio.Lake;

namespace IngestStudio.Formats.Text;

/// <summary>The bytes that a format reads from a file.</summary>
internal class FileContent(LakeFile file)
{
    public LakeFile File => file;

    public virtual string Name => file.ToString();

    public virtual string? Compression => null;

    /// <summary>What progress is measured against.</summary>
    public virtual long StoredBytes => file.Length;

    /// <summary>Whether opening at an offset is cheap, so that the content can be read in slices.</summary>
    public virtual bool IsSeekable => true;

    public virtual Stream OpenAt(long offset)
    {
        var stream = file.OpenRead();
        stream.Position = offset;
        return stream;
    }

    /// <summary>How far into the stored file a stream from <see cref="OpenAt"/> has come.</summary>
    public virtual long StoredPosition(Stream stream) => stream.Position;

    /// <summary>Up to <paramref name="count"/> bytes; fewer only at the end.</summary>
    public byte[] Read(long offset, int count)
    {
        var bytes = new byte[IsSeekable ? Math.Clamp(StoredBytes - offset, 0, count) : count];
        using var stream = OpenAt(offset);
        Array.Resize(ref bytes, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        return bytes;
    }
}
