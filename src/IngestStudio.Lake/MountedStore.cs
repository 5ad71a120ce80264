namespace IngestStudio.Lake;

/// <summary>The storage connections. Nothing is read until one is asked for.</summary>
internal interface IMounts
{
    /// <exception cref="LakeException">There is no such connection, or it cannot be opened.</exception>
    ILakeStore Open(string name);

    /// <summary>The connection that serves an unescaped URL, and the path in it.</summary>
    (string Name, LakePath Path)? Serving(string url);
}

/// <summary>
/// A lake, and beside it each storage connection under a top name of its own: <c>azure:NAME/container/path</c>. The root lists only
/// the lake, so that no search or pattern strays into an account.
/// </summary>
/// <param name="own">Null for a command, whose other paths are the computer's. Its messages give URLs.</param>
internal sealed class MountedStore(ILakeStore? own, IMounts mounts) : ILakeStore
{
    public const string Prefix = "azure:";

    public static LakePath RootOf(string connection) => LakePath.Parse(Prefix + connection);

    /// <summary>The root of the connection that a path lies in, by its spelling alone; otherwise the lake's.</summary>
    public static LakePath MountOf(LakePath path) =>
        $"{path}".StartsWith(Prefix, StringComparison.Ordinal) ? LakePath.Parse($"{path}".Split('/', 2)[0]) : LakePath.Root;

    /// <summary>Whether the folders in it are containers.</summary>
    public static bool IsTop(LakePath path) => path == MountOf(path);

    /// <summary>The last name of a path; for the root of a connection, that connection's.</summary>
    public static string NameOf(LakePath path) => IsTop(path) && !path.IsRoot ? path.Name[Prefix.Length..] : path.Name;

    /// <summary>Takes the connections' paths and URLs, and leaves all other addresses to <paramref name="others"/>.</summary>
    public ILakeResolver Before(ILakeResolver others) => new Resolver(this, others);

    public LakeLocation Unmount(LakePath path) => Route(path).Place;

    public string Describe(LakePath path) => own is null ? $"{Unmount(path)}" : MountOf(path).IsRoot ? own.Describe(path) : $"{path}";

    public LakePath? FromAbsolute(string address) => address.Contains("://", StringComparison.Ordinal)
        ? mounts.Serving(address) is var (name, path) ? RootOf(name).Combine($"{path}") : null
        : own?.FromAbsolute(address);

    public LakeEntry? Find(LakePath path) => Unmount(path).Find() is { } entry ? entry with { Path = path } : null;

    public LakeEntry? FindFile(LakePath path) => Unmount(path).FindFile() is { } file ? file.Entry with { Path = path } : null;

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false) =>
        Mounted(folder, place => place.Store.List(place.Path, recursive));

    public IEnumerable<LakeEntry> ListIfPresent(LakePath folder, bool recursive = false) =>
        Mounted(folder, place => place.Store.ListIfPresent(place.Path, recursive));

    public Stream OpenRead(LakeEntry file) => Ask(file.Path, (store, path) => store.OpenRead(file with { Path = path }));

    public IPendingFile Create(LakePath path) => Ask(path, (store, inner) => store.Create(inner));

    public void CreateFolder(LakePath path) => Tell(path, (store, inner) => store.CreateFolder(inner));

    public void Move(LakePath from, LakePath to)
    {
        var (source, target) = (Route(from), Route(to));
        if (source.Mount != target.Mount)
            throw new LakeException(LakeFault.InvalidPath, $"{Describe(from)} cannot be moved to another connection.");
        source.Place.Store.Move(source.Place.Path, target.Place.Path);
    }

    public void Delete(LakePath path) => Tell(path, (store, inner) => store.Delete(inner));

    public IDisposable? TryLock(LakePath path) => Ask(path, (store, inner) => store.TryLock(inner));

    public bool IsBeingWritten(LakeEntry file) => Ask(file.Path, (store, path) => store.IsBeingWritten(file with { Path = path }));

    public void DeleteUnpublished(LakePath folder, Func<string, bool> isAbandoned) =>
        Tell(folder, (store, inner) => store.DeleteUnpublished(inner, isAbandoned));

    public void DeleteEmptyFolders(LakePath folder) => Tell(folder, (store, inner) => store.DeleteEmptyFolders(inner));

    private (LakePath Mount, LakeLocation Place) Route(LakePath path)
    {
        // A folder of the lake that happens to have such a name keeps its address.
        var mount = MountOf(path);
        return own is not null && (mount.IsRoot || own.Find(mount) is not null) ? (LakePath.Root, new LakeLocation(own, path))
            : mount.IsRoot ? throw new LakeException(LakeFault.InvalidPath, $"'{path}' lies in no storage connection.")
            : (mount, new LakeLocation(mounts.Open(NameOf(mount)), path.RelativeTo(mount)));
    }

    private T Ask<T>(LakePath path, Func<ILakeStore, LakePath, T> call)
    {
        var place = Unmount(path);
        return call(place.Store, place.Path);
    }

    private void Tell(LakePath path, Action<ILakeStore, LakePath> call)
    {
        var place = Unmount(path);
        call(place.Store, place.Path);
    }

    private IEnumerable<LakeEntry> Mounted(LakePath folder, Func<LakeLocation, IEnumerable<LakeEntry>> list)
    {
        var (mount, place) = Route(folder);
        return mount.IsRoot ? list(place) : list(place).Select(entry => entry with { Path = mount.Child($"{entry.Path}") });
    }

    private sealed class Resolver(MountedStore store, ILakeResolver others) : ILakeResolver
    {
        public LakeLocation Resolve(string address)
        {
            if (address.StartsWith(Prefix, StringComparison.Ordinal))
            {
                var path = LakePath.Parse(address);
                return others.Resolve($"{MountOf(path)}") is var local && local.Store != store && local.Find() is not null
                    ? others.Resolve(address)
                    : new LakeLocation(store, path);
            }

            return address.Contains("://", StringComparison.Ordinal)
                && store.FromAbsolute(Uri.UnescapeDataString(StorageUrl.WithoutQuery(address))) is { } served
                ? new LakeLocation(store, served)
                : others.Resolve(address);
        }
    }
}
