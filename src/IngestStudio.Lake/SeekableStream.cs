namespace IngestStudio.Lake;

/// <summary>What <see cref="ILakeStore.OpenRead"/> gives. A store adds the read at <see cref="Position"/>.</summary>
internal abstract class SeekableStream(long length) : ReadOnlyStream
{
    public sealed override bool CanSeek => true;

    public sealed override long Length => length;

    public sealed override long Position { get; set; }

    public sealed override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };
}
