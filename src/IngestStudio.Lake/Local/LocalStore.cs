using System.Globalization;
using System.IO.Enumeration;

namespace IngestStudio.Lake.Local;

/// <summary>A folder on this computer. No path or symbolic link leads out of it.</summary>
internal sealed class LocalStore : ILakeStore
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly RootFence _fence;
    private readonly bool _describesFullPaths;

    public LocalStore(string root)
        : this(root, describesFullPaths: false)
    {
    }

    private LocalStore(string root, bool describesFullPaths)
    {
        if (!Directory.Exists(root))
            throw new LakeException(LakeFault.NotFound, $"{root}: no such folder.");
        _fence = new RootFence(root);
        _describesFullPaths = describesFullPaths;
    }

    public string Root => _fence.Root;

    public string Describe(LakePath path) =>
        _describesFullPaths ? Path.GetFullPath(path.ToString(), Root) : path.IsRoot ? "/" : path.ToString();

    public LakePath? FromAbsolute(string address) =>
        address.StartsWith('/') && !address.Contains('\0')
        && Path.GetRelativePath(Root, address).Replace(Path.DirectorySeparatorChar, '/') is var relative
        && !Path.IsPathRooted(relative) && relative.Split('/')[0] != ".."
            ? LakePath.Parse(relative)
            : null;

    public LakeEntry? Find(LakePath path) => LocalErrors.Guard(Describe(path), () => EntryAt(path, _fence.Follow(path)));

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false)
    {
        var pending = new Queue<LakePath>([folder]);
        while (pending.TryDequeue(out var current))
        {
            foreach (var (entry, isLink) in Children(current, mayBeGone: current != folder && !current.MayBeGarbled))
            {
                // Linked folders are listed but not entered, because links can form a cycle.
                if (recursive && entry.IsFolder && !isLink)
                    pending.Enqueue(entry.Path);
                yield return entry;
            }
        }
    }

    public Stream OpenRead(LakeEntry file) =>
        LocalErrors.Guard(Describe(file.Path), () => new PinnedFileStream(_fence.Follow(file.Path), file, Describe(file.Path)));

    public IPendingFile Create(LakePath path) =>
        LocalErrors.GuardChange(Describe(path), () => new PendingLocalFile(_fence.Reach(path), Describe(path)));

    public void CreateFolder(LakePath path) =>
        LocalErrors.GuardChange(Describe(path), () => Directory.CreateDirectory(_fence.Follow(path)));

    public void Move(LakePath from, LakePath to) => LocalErrors.GuardChange(Describe(from), () =>
    {
        var (source, target) = (_fence.Reach(from), _fence.Reach(to));
        if (!Path.Exists(source))
            throw new FileNotFoundException();
        if (to != from && to.IsWithin(from))
            throw new LakeException(LakeFault.InvalidPath, $"{Describe(from)} cannot be moved into itself.");
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (Directory.Exists(source) && !Path.Exists(target))
            Directory.Move(source, target);
        else if (Path.Exists(target) || !NativeFiles.TryMoveIfAbsent(source, target))
            throw new LakeException(LakeFault.AlreadyExists, $"{Describe(to)} already exists.");
    });

    public void Delete(LakePath path) => LocalErrors.GuardChange(Describe(path), () =>
    {
        // Both calls remove a link itself, never what it points to.
        var target = _fence.Reach(path);
        if (Directory.Exists(target))
            Directory.Delete(target, recursive: true);
        else if (Path.Exists(target))
            File.Delete(target);
    });

    public IDisposable? TryLock(LakePath path) => LocalErrors.GuardChange(Describe(path), () => FileSharing.TryLock(_fence.Reach(path)));

    public bool IsBeingWritten(LakeEntry file) =>
        LocalErrors.Guard(Describe(file.Path), () => FileSharing.HasWriter(_fence.Follow(file.Path)));

    public void DeleteUnpublished(LakePath folder, Func<string, bool> isAbandoned) => LocalErrors.GuardChange(Describe(folder), () =>
    {
        if (Find(folder) is null)
            return;
        var options = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var file in Directory.GetFiles(_fence.Follow(folder), "*" + PendingLocalFile.Suffix, options)
            .Where(file => isAbandoned(Path.GetFileName(file))))
        {
            File.Delete(file);
        }
    });

    public void DeleteEmptyFolders(LakePath folder)
    {
        try
        {
            foreach (var child in List(folder)
                .Where(entry => entry.IsFolder && new DirectoryInfo(_fence.Reach(entry.Path)).LinkTarget is null).ToList())
            {
                DeleteEmptyFolders(child.Path);
            }

            if (new DirectoryInfo(_fence.Reach(folder)) is { LinkTarget: null } real)
                real.Delete(recursive: false);
        }
        catch (Exception error) when (error is LakeException or IOException or UnauthorizedAccessException)
        {
            // It is gone, or not empty.
        }
    }

    internal static LakeLocation Locate(string localPath)
    {
        var full = Path.GetFullPath(localPath);
        var root = Path.GetPathRoot(full)!;
        var path = LakePath.Parse(full[root.Length..].Replace(Path.DirectorySeparatorChar, '/'));
        return new LakeLocation(new LocalStore(root, describesFullPaths: true), path);
    }

    internal static string VersionOf(long length, DateTimeOffset modified) =>
        string.Create(CultureInfo.InvariantCulture, $"{modified.UtcTicks:x}-{length:x}");

    private static LakeEntry Entry(LakePath path, bool isFolder, long length, DateTimeOffset modified) =>
        isFolder ? new(path, true, 0, modified, "") : new(path, false, length, modified, VersionOf(length, modified));

    private static LakeEntry? EntryAt(LakePath path, string realPath)
    {
        if (new FileInfo(realPath) is { Exists: true } file)
            return Entry(path, false, file.Length, file.LastWriteTimeUtc);
        return new DirectoryInfo(realPath) is { Exists: true } folder ? Entry(path, true, 0, folder.LastWriteTimeUtc) : null;
    }

    private IEnumerable<(LakeEntry Entry, bool IsLink)> Children(LakePath folder, bool mayBeGone)
    {
        var name = Describe(folder);
        using var entries = LocalErrors.Guard(name, () =>
        {
            try
            {
                return Enumerate(folder).GetEnumerator();
            }
            catch (DirectoryNotFoundException) when (mayBeGone)
            {
                return Enumerable.Empty<(LakeEntry? Entry, bool IsLink)>().GetEnumerator();
            }
        });
        Func<bool> next = entries.MoveNext;
        while (LocalErrors.Guard(name, next))
        {
            if (entries.Current is ({ } entry, var isLink))
                yield return (entry, isLink);
        }
    }

    private FileSystemEnumerable<(LakeEntry? Entry, bool IsLink)> Enumerate(LakePath folder) =>
        new(_fence.Follow(folder), (ref found) =>
        {
            if (PendingLocalFile.IsPending(found.FileName))
                return (null, false);
            var path = folder.Child(found.FileName.ToString());
            if (!found.Attributes.HasFlag(FileAttributes.ReparsePoint))
                return (Entry(path, found.IsDirectory, found.Length, found.LastWriteTimeUtc), false);
            return (_fence.TryFollow(path) is { } target ? EntryAt(path, target) : null, true);
        }, Everything);
}
