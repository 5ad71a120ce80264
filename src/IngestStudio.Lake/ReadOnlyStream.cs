namespace IngestStudio.Lake;

/// <summary>A stream that cannot be written.</summary>
internal abstract class ReadOnlyStream : Stream
{
    public override bool CanRead => true;

    public override bool CanWrite => false;

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>What <see cref="ILakeStore.OpenRead"/> gives. A store adds the read at <see cref="Position"/>.</summary>
internal abstract class SeekableStream(long length) : ReadOnlyStream
{
    public sealed override bool CanSeek => true;

    public sealed override long Length => length;

    public sealed override long Position { get; set; }

    public sealed override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };
}
