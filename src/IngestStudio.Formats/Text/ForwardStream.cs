using IngestStudio.Lake;

namespace IngestStudio.Formats.Text;

/// <summary>A stream that can only be read, from start to end.</summary>
internal abstract class ForwardStream : ReadOnlyStream
{
    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public void Skip(long count)
    {
        var scratch = new byte[Math.Min(count, 1 << 16)];
        while (count > 0 && Read(scratch.AsSpan(0, (int)Math.Min(count, scratch.Length))) is > 0 and var read)
            count -= read;
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();
}
