using Microsoft.Win32.SafeHandles;

namespace IngestStudio.Lake.Local;

/// <summary>Reads one version of a file: a read fails once the file has been changed in place.</summary>
internal sealed class PinnedFileStream(string realPath, LakeEntry entry, string name) : Stream
{
    private readonly SafeFileHandle _handle = File.OpenHandle(realPath, share: FileShare.ReadWrite | FileShare.Delete);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => entry.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        var count = RandomAccess.Read(_handle, buffer, Position);
        if (LocalStore.VersionOf(RandomAccess.GetLength(_handle), File.GetLastWriteTimeUtc(_handle)) != entry.Version)
            throw new LakeException(LakeFault.Changed, $"{name} changed while it was being read.");
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _handle.Dispose();
        base.Dispose(disposing);
    }
}
