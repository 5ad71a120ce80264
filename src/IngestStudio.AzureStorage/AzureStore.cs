using Azure;
using IngestStudio.AzureStorage.Files;
using IngestStudio.AzureStorage.Folders;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

/// <summary>A storage account, whose top folders are its containers. Files go through the Blob endpoint on both kinds.</summary>
internal sealed class AzureStore(StorageSettings settings, string? secret, AzureAccess access, int retries = 5) : ILakeStore
{
    private readonly Account _account = new(settings, secret, access, retries);
    private IFolders? _folders;

    public string Describe(LakePath path) => _account.Describe(path);

    public LakePath? FromAbsolute(string address) => StorageUrl.PathIn(settings.Url, address);

    public LakeEntry? Find(LakePath path) => path.IsRoot ? Entries.Folder(path)
        : IsContainer(path) ? FindContainer(path)
        : Entries.Head(_account, path) ?? (FoldersOf(path).IsImplied(path) ? Entries.Folder(path) : null);

    public LakeEntry? FindFile(LakePath path) =>
        !path.Parent.IsRoot && Entries.Head(_account, path) is { IsFolder: false } file ? file : null;

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false)
    {
        var isEmpty = true;
        foreach (var entry in ListIfPresent(folder, recursive))
        {
            isEmpty = false;
            yield return entry;
        }

        if (isEmpty && Find(folder) is not { IsFolder: true })
            throw Missing(folder);
    }

    public IEnumerable<LakeEntry> ListIfPresent(LakePath folder, bool recursive = false) => folder.IsRoot
        ? Containers().SelectMany(container => recursive ? ListIfPresent(container.Path, recursive).Prepend(container) : [container])
        : Listings.UnlessMissing(FoldersOf(folder).List(folder, recursive));

    public Stream OpenRead(LakeEntry file) => new BlobReader(_account, file);

    public IPendingFile Create(LakePath path) => new PendingBlob(_account, InContainer(path));

    public void CreateFolder(LakePath path)
    {
        if (IsContainer(path))
            _account.Call(path, () => _account.Container(path).CreateIfNotExists());
        else if (!path.IsRoot)
            FoldersOf(path).Create(path);
    }

    public void Move(LakePath from, LakePath to)
    {
        if (from.Parent.IsRoot)
            throw new LakeException(LakeFault.InvalidPath, $"{Describe(from)}: a container cannot be renamed.");
        var source = Find(from) ?? throw Missing(from);
        if (to != from && to.IsWithin(from))
            throw new LakeException(LakeFault.InvalidPath, $"{Describe(from)} cannot be moved into itself.");
        if (Find(InContainer(to)) is not null)
            throw new LakeException(LakeFault.AlreadyExists, $"{Describe(to)} already exists.");
        FoldersOf(from).Move(source, to);
    }

    public void Delete(LakePath path)
    {
        if (IsContainer(path))
            _account.Call(path, () => _account.Container(path).DeleteIfExists());
        else
            FoldersOf(InContainer(path)).Delete(path);
    }

    public IDisposable? TryLock(LakePath path) => BlobLock.TryTake(_account, InContainer(path));

    public void DeleteEmptyFolders(LakePath folder)
    {
        try
        {
            if (!folder.Parent.IsRoot)
                FoldersOf(folder).DeleteEmpty(folder);
        }
        catch (LakeException)
        {
            // It is gone, or no longer empty.
        }
    }

    /// <summary>Says what answered. It looks into a container, since listing them takes no data role.</summary>
    public string Test()
    {
        var containers = Containers().ToList();
        if (containers is not [var first, ..])
            return $"{settings.Account()}, which has no containers yet";
        _ = FindContainer(first.Path) ?? throw Missing(first.Path);
        var folders = FoldersOf(first.Path);
        if (folders is RealFolders)
        {
            // The dfs endpoint is another host, which a private network may lack.
            _ = folders.List(first.Path, recursive: false).Any();
        }

        return $"{settings.Account()}, {(folders is RealFolders ? "an ADLS Gen2" : "a Blob")} account, with "
            + (containers.Count == 1 ? $"the container {first.Path}" : $"{containers.Count} containers");
    }

    private static bool IsContainer(LakePath path) => !path.IsRoot && path.Parent.IsRoot;

    private LakePath InContainer(LakePath path) => path.Parent.IsRoot
        ? throw new LakeException(LakeFault.InvalidPath, $"{Describe(path)}: files lie within a container. Open or create one first.")
        : path;

    private LakeException Missing(LakePath path) => new(LakeFault.NotFound, $"{Describe(path)}: no such file or folder.");

    private IEnumerable<LakeEntry> Containers() => settings.Container is { } only
        ? [Entries.Folder(LakePath.Parse(only))]
        : _account.Pages(LakePath.Root, () => _account.Service.GetBlobContainers())
            .Select(container => Entries.Folder(LakePath.Parse(container.Name), container.Properties.LastModified));

    /// <summary>By listing it, which a container's own SAS allows, unlike asking for its properties.</summary>
    private LakeEntry? FindContainer(LakePath path)
    {
        try
        {
            _ = _account.Pages(path, () => _account.Container(path).GetBlobs(), pageSize: 1).Any();
            return Entries.Folder(path);
        }
        catch (LakeException error) when (error.Fault is LakeFault.NotFound or LakeFault.InvalidPath)
        {
            return null;
        }
    }

    private IFolders FoldersOf(LakePath path)
    {
        try
        {
            // Through a container, for the sake of sign-ins that reach only one.
            _folders ??= _account.Call(path, () => _account.Container(path).GetAccountInfo()).Value.IsHierarchicalNamespaceEnabled
                ? new RealFolders(_account)
                : new PrefixFolders(_account);
        }
        catch (LakeException error) when (error.Fault != LakeFault.Storage)
        {
            // Blob calls work on both kinds. A sign-in that may not ask is not made to ask again.
            if (error is { Fault: LakeFault.Denied, InnerException: RequestFailedException })
                _folders = new PrefixFolders(_account);
        }

        return _folders ?? new PrefixFolders(_account);
    }
}
