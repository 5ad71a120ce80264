using System.IO.Hashing;
using System.Runtime.InteropServices;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>The files that a table has taken. Only digests are held, some 40 bytes a file.</summary>
internal sealed class KnownFiles(LakeLocation source, LakeLocation table)
{
    public const string LedgerName = "files";

    private readonly Dictionary<UInt128, ulong> _versions = [];
    private readonly bool _sharesStore = source.SharesStoreWith(table);
    private (string Folder, string Key) _lastFolder = ("\0", "");
    private long? _newestPage;

    /// <summary>Learns what has been committed since the last call.</summary>
    public Ledger CatchUp(IMarkedTarget target)
    {
        var ledger = new Ledger(target, LedgerName);
        foreach (var (key, version) in ledger.Entries(after: _newestPage))
            _versions.TryAdd(XxHash128.HashToUInt128(Bytes(key)), XxHash3.HashToUInt64(Bytes(version)));
        _newestPage = ledger.Newest;
        return ledger;
    }

    /// <summary>Null for a file that the table has not taken.</summary>
    public bool? IsUnchanged(LakeEntry file) => _versions.TryGetValue(XxHash128.HashToUInt128(Bytes(KeyOf(file.Path))), out var version)
        ? version == XxHash3.HashToUInt64(Bytes(file.Version))
        : null;

    /// <summary>Relative to the table, so that the studio and the command line agree, and a lake can be moved.</summary>
    public string KeyOf(LakePath path)
    {
        if (!_sharesStore)
            return $"{source.Store.Unmount(path)}";

        // A listing gives the files of one folder together.
        var text = path.ToString();
        var folder = text.AsSpan(0, text.LastIndexOf('/') + 1);
        if (!folder.SequenceEqual(_lastFolder.Folder))
        {
            var (from, to) = (table.Path.Segments, path.Parent.Segments);
            var shared = from.Zip(to).TakeWhile(pair => pair.First == pair.Second).Count();
            _lastFolder = (folder.ToString(), string.Concat(Enumerable.Repeat("..", from.Count - shared).Concat(to.Skip(shared))
                .Select(name => name + "/")));
        }

        return string.Concat(_lastFolder.Key, text.AsSpan(folder.Length));
    }

    /// <summary>Tells the keys of the source's files, whether or not they still exist.</summary>
    public Func<string, bool> OwnKeys()
    {
        var covers = Glob.Covering(source.Path);
        return key => PathOf(key) is { } path && (source.Path.IsRoot || covers(path));
    }

    private static ReadOnlySpan<byte> Bytes(string text) => MemoryMarshal.AsBytes(text.AsSpan());

    private string? PathOf(string key)
    {
        if (_sharesStore)
        {
            var names = key.Split('/');
            var up = names.TakeWhile(name => name == "..").Count();
            return string.Join('/', table.Path.Segments.SkipLast(up).Concat(names.Skip(up)));
        }

        var root = Glob.FixedPart(source.Path);
        return $"{source.Store.Unmount(root)}" is var start && key.StartsWith(start, StringComparison.Ordinal)
            ? $"{root}{key[start.Length..].Replace(Path.DirectorySeparatorChar, '/')}"
            : null;
    }
}
