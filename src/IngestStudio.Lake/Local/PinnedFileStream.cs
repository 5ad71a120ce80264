using Microsoft.Win32.SafeHandles;

namespace IngestStudio.Lake.Local;

/// <summary>Reads one version of a file: a read fails once the file has been changed in place.</summary>
internal sealed class PinnedFileStream(string realPath, LakeEntry entry, string name) : SeekableStream(entry.Length)
{
    private readonly SafeFileHandle _handle = File.OpenHandle(realPath, share: FileShare.ReadWrite | FileShare.Delete);

    public override int Read(Span<byte> buffer)
    {
        var count = RandomAccess.Read(_handle, buffer, Position);
        if (LocalStore.VersionOf(RandomAccess.GetLength(_handle), File.GetLastWriteTimeUtc(_handle)) != entry.Version)
            throw new LakeException(LakeFault.Changed, $"{name} changed while it was being read.");
        Position += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _handle.Dispose();
        base.Dispose(disposing);
    }
}
