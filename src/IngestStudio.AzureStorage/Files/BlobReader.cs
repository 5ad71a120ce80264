using Azure;
using Azure.Storage.Blobs.Models;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Files;

/// <summary>
/// Reads one version of a blob by ranges. A request is as long as what was read just before it, so a glance fetches little, while a
/// scan soon has several full-size requests under way.
/// </summary>
internal sealed class BlobReader(Account account, LakeEntry file) : SeekableStream(file.Length)
{
    private const int BlockBytes = BlockCache.BlockBytes;
    private const int MostBlocks = 32;
    private const int RangesAhead = 2;

    /// <summary>In blocks. Columns of Parquet read a megabyte or two on end, and then skip.</summary>
    private const int ScanAfter = 2 * MostBlocks;

    private readonly BlockCache _cache = account.Access.Cache;
    private readonly long _blockCount = (file.Length + BlockBytes - 1) / BlockBytes;
    private readonly Queue<(long First, Task<byte[][]> Blocks)> _ahead = new();
    private (long First, byte[][] Blocks) _range = (0, []);
    private long _run;

    public override int Read(Span<byte> buffer)
    {
        var wanted = (int)Math.Clamp(Length - Position, 0, buffer.Length);
        for (var rest = buffer[..wanted]; !rest.IsEmpty;)
        {
            var bytes = BlockAt(Position / BlockBytes, (Position + rest.Length - 1) / BlockBytes).AsSpan((int)(Position % BlockBytes));
            var count = Math.Min(bytes.Length, rest.Length);
            bytes[..count].CopyTo(rest);
            rest = rest[count..];
            Position += count;
        }

        return wanted;
    }

    private BlockCache.Key KeyOf(long block) => new(account, file.Path, file.Version, block);

    private byte[] BlockAt(long block, long lastWanted)
    {
        var end = _range.First + _range.Blocks.Length;
        if (block >= _range.First && block < end)
            return _range.Blocks[block - _range.First];
        _run = block == end ? _run + _range.Blocks.Length : 0;
        if (_ahead.TryDequeue(out var next) && next.First == block)
        {
            ReadAhead(block + MostBlocks);
            _range = (block, next.Blocks.GetAwaiter().GetResult());
            return _range.Blocks[0];
        }

        _ahead.Clear();
        if (_cache.Find(KeyOf(block)) is { } cached)
        {
            _range = (block, [cached]);
            return cached;
        }

        var count = CountToFetch(block, lastWanted);
        if (_run >= ScanAfter && count == MostBlocks)
            ReadAhead(block + count);
        _range = (block, Fetch(block, count));
        return _range.Blocks[0];
    }

    private int CountToFetch(long first, long lastWanted)
    {
        // The cache also shows a run that this stream left and has come back to, as it does between columns.
        var before = (int)Math.Min(_run, MostBlocks);
        while (before < MostBlocks && _cache.Has(KeyOf(first - before - 1)))
            before++;
        var most = Math.Min(Math.Min(Math.Max(lastWanted - first + 1, before), MostBlocks), _blockCount - first);
        var count = 1;
        while (count < most && !_cache.Has(KeyOf(first + count)))
            count++;
        return count;
    }

    private void ReadAhead(long from)
    {
        while (_ahead.Count < RangesAhead && from + (_ahead.Count * MostBlocks) is var first && first < _blockCount
            && !_cache.Has(KeyOf(first)))
        {
            _ahead.Enqueue((first, Transfer.Start(() => Fetch(first, (int)Math.Min(MostBlocks, _blockCount - first)))));
        }
    }

    private byte[][] Fetch(long first, int count)
    {
        var (start, blocks) = (first * BlockBytes, new byte[count][]);
        var options = new BlobDownloadOptions
        {
            Range = new HttpRange(start, Math.Min((long)count * BlockBytes, Length - start)),
            Conditions = new BlobRequestConditions { IfMatch = Account.Tag(file.Version) },
        };
        account.Call(file.Path, () =>
        {
            // Where the connection is cut, the SDK's stream asks again for the rest, under the same condition.
            using var reply = account.Blob(file.Path).DownloadStreaming(options).Value;
            for (var i = 0; i < count; i++)
            {
                blocks[i] = GC.AllocateUninitializedArray<byte>((int)Math.Min(BlockBytes, Length - start - (i * BlockBytes)));
                reply.Content.ReadExactly(blocks[i]);
                _cache.Add(KeyOf(first + i), blocks[i]);
            }
        });
        return blocks;
    }
}
