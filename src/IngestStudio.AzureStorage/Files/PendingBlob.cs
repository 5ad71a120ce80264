using System.Text;
using Azure;
using Azure.Storage.Blobs.Models;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Files;

/// <summary>
/// A small file is one request. A large one goes up in blocks while it is written; nobody sees them until their list is committed,
/// and Azure drops them after a week if it never is.
/// </summary>
internal sealed class PendingBlob(Account account, LakePath path) : Stream, IPendingFile
{
    private const int BlocksAtOnce = 4;

    private readonly WriteStamp _stamp = new();
    private readonly Queue<Task<MemoryStream>> _sending = new();
    private readonly List<string> _blocks = [];
    private MemoryStream _buffer = new();
    private long _length;

    public Stream Content => this;

    public Dictionary<string, string> Metadata { get; } = [];

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _length;

    public override long Position { get => _length; set => throw new NotSupportedException(); }

    /// <summary>It grows, because a blob has at most 50,000 blocks.</summary>
    private int BlockBytes => (4 << 20) << (_blocks.Count / 10_000);

    public bool TryPublish() => Publish(new BlobRequestConditions { IfNoneMatch = ETag.All });

    public void Replace(string? expectedVersion = null)
    {
        if (!Publish(expectedVersion is null ? null : new BlobRequestConditions { IfMatch = Account.Tag(expectedVersion) }))
            throw new LakeException(LakeFault.Changed, $"{account.Describe(path)} has changed since it was read, so it was not replaced.");
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _length += buffer.Length;
        while (!buffer.IsEmpty)
        {
            if (_buffer.Length == BlockBytes)
                SendBlock();
            var count = Math.Min(buffer.Length, BlockBytes - (int)_buffer.Length);
            _buffer.Write(buffer[..count]);
            buffer = buffer[count..];
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void WriteByte(byte value) => Write([value]);

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private static MemoryStream Body(MemoryStream buffer) => new(buffer.GetBuffer(), 0, (int)buffer.Length, writable: false);

    private void SendBlock()
    {
        // As long as the SDK's own ids: all blocks of a blob must have ids of one length, whoever left them there.
        var (id, block) = (Convert.ToBase64String(Encoding.ASCII.GetBytes($"{_stamp.Id}{_blocks.Count:D16}")), _buffer);
        _blocks.Add(id);
        _buffer = _sending.Count < BlocksAtOnce ? new MemoryStream() : _sending.Dequeue().GetAwaiter().GetResult();
        _sending.Enqueue(Transfer.Start(() =>
        {
            account.Write(path, () => account.Blob(path).StageBlock(id, Body(block)));
            block.SetLength(0);
            return block;
        }));
    }

    private bool Publish(BlobRequestConditions? conditions)
    {
        if (_blocks.Count > 0 && _buffer.Length > 0)
            SendBlock();
        while (_sending.TryDequeue(out var block))
            block.GetAwaiter().GetResult();
        try
        {
            var metadata = _stamp.On(Metadata);
            account.Write(path, () => _ = _blocks.Count > 0
                ? account.Blob(path).CommitBlockList(_blocks, new CommitBlockListOptions { Conditions = conditions, Metadata = metadata })
                : account.Blob(path).Upload(Body(_buffer), new BlobUploadOptions { Conditions = conditions, Metadata = metadata }));
            return true;
        }
        catch (LakeException error) when (IsRace(error) || error.IsPassing)
        {
            if (_stamp.IsOn(Entries.Properties(account, path)))
                return true;
            if (IsRace(error))
                return false;
            throw;
        }

        // Another writer's commit discards our blocks.
        static bool IsRace(LakeException error) => error.Fault is LakeFault.AlreadyExists or LakeFault.Changed
            || error.InnerException is RequestFailedException { ErrorCode: "InvalidBlockList" or "LeaseIdMissing" or "BlobNotFound" };
    }
}
