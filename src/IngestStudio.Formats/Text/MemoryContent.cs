using IngestStudio.Lake;

namespace IngestStudio.Formats.Text;

/// <summary>UTF-8 text that stands in for a file's content.</summary>
internal sealed class MemoryContent(LakeFile file, byte[] text) : FileContent(file)
{
    public override long StoredBytes => text.Length;

    public override Stream OpenAt(long offset) => new MemoryStream(text, writable: false) { Position = offset };
}
