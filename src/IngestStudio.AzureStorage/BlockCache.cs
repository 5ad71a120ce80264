using System.Globalization;

namespace IngestStudio.AzureStorage;

/// <summary>Parts of files that were fetched, in memory. The least recently used go first.</summary>
internal sealed class BlockCache(long capacity)
{
    /// <summary>Small enough to stay off the large object heap.</summary>
    public const int BlockBytes = 64 << 10;

    /// <summary>About what is kept beside a block's bytes, so that many tiny files are bounded too.</summary>
    private const int Overhead = 512;

    private readonly Lock _gate = new();
    private readonly Dictionary<Key, LinkedListNode<(Key Key, byte[] Bytes)>> _blocks = [];
    private readonly LinkedList<(Key Key, byte[] Bytes)> _byUse = new();

    public static BlockCache Shared { get; } = new(
        uint.TryParse(Environment.GetEnvironmentVariable("INGESTSTUDIO_CACHE_MB"), CultureInfo.InvariantCulture, out var megabytes)
            ? (long)megabytes << 20
            : 128 << 20);

    public long Bytes { get; private set; }

    public bool Has(Key key)
    {
        lock (_gate)
            return _blocks.ContainsKey(key);
    }

    public byte[]? Find(Key key)
    {
        lock (_gate)
        {
            if (!_blocks.TryGetValue(key, out var node))
                return null;
            _byUse.Remove(node);
            _byUse.AddLast(node);
            return node.Value.Bytes;
        }
    }

    public void Add(Key key, byte[] bytes)
    {
        lock (_gate)
        {
            if (_blocks.ContainsKey(key))
                return;
            _blocks[key] = _byUse.AddLast((key, bytes));
            for (Bytes += bytes.Length + Overhead; Bytes > capacity; _byUse.RemoveFirst())
            {
                var oldest = _byUse.First!.Value;
                _blocks.Remove(oldest.Key);
                Bytes -= oldest.Bytes.Length + Overhead;
            }
        }
    }

    /// <param name="Account">What one sign-in has read is not given to another.</param>
    internal readonly record struct Key(Account Account, Lake.LakePath Path, string Version, long Block);
}
