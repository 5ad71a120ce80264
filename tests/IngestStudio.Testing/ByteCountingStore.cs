using IngestStudio.Lake;

namespace IngestStudio.Testing;

/// <summary>Passes everything on to a real store. Tests override what they want to watch or break.</summary>
internal class ForwardingStore(ILakeStore inner) : ILakeStore
{
    public string Describe(LakePath path) => inner.Describe(path);

    public LakePath? FromAbsolute(string address) => inner.FromAbsolute(address);

    public virtual LakeEntry? Find(LakePath path) => inner.Find(path);

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false) => inner.List(folder, recursive);

    public virtual Stream OpenRead(LakeEntry file) => inner.OpenRead(file);

    public virtual IPendingFile Create(LakePath path) => inner.Create(path);

    public void CreateFolder(LakePath path) => inner.CreateFolder(path);

    public void Move(LakePath from, LakePath to) => inner.Move(from, to);

    public void Delete(LakePath path) => inner.Delete(path);

    public IDisposable? TryLock(LakePath path) => inner.TryLock(path);

    public bool IsBeingWritten(LakeEntry file) => inner.IsBeingWritten(file);

    public void DeleteUnpublished(LakePath folder, Func<string, bool> isAbandoned) => inner.DeleteUnpublished(folder, isAbandoned);
}

/// <summary>Counts the bytes that are fetched from files.</summary>
internal sealed class ByteCountingStore(ILakeStore inner) : ForwardingStore(inner)
{
    private long _bytesRead;

    public long BytesRead => Interlocked.Read(ref _bytesRead);

    public override Stream OpenRead(LakeEntry file) => new CountingStream(base.OpenRead(file), this);

    private sealed class CountingStream(Stream file, ByteCountingStore store) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => file.Length;

        public override long Position { get => file.Position; set => file.Position = value; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            var read = file.Read(buffer, offset, count);
            Interlocked.Add(ref store._bytesRead, read);
            return read;
        }

        public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

        public override void Flush() => file.Flush();

        public override void SetLength(long value) => file.SetLength(value);

        public override void Write(byte[] buffer, int offset, int count) => file.Write(buffer, offset, count);

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
