using System.Runtime.ExceptionServices;
using Azure;
using Azure.Storage.Blobs.Models;
using IngestStudio.AzureStorage.Files;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Folders;

/// <summary>The folders of a Blob account: the start of blobs' names, or an empty blob that marks one.</summary>
internal sealed class PrefixFolders(Account account) : IFolders
{
    private const int RequestsAtOnce = 16;

    public bool IsImplied(LakePath path) => Listings.UnlessMissing(Below(path, pageSize: 1)).Any();

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive)
    {
        var folders = new HashSet<LakePath> { folder };
        foreach (var entry in (recursive ? Below(folder).Select(blob => EntryOf(folder, blob)) : Children(folder)).OfType<LakeEntry>())
        {
            for (var above = entry.Path.Parent; entry.Path != folder && folders.Add(above); above = above.Parent)
                yield return Entries.Folder(above);
            if (!entry.IsFolder || folders.Add(entry.Path))
                yield return entry;
        }
    }

    public void Create(LakePath folder)
    {
        using var marker = new PendingBlob(account, folder) { Metadata = { [Entries.FolderMark] = "true" } };
        if (!marker.TryPublish() && Entries.Head(account, folder) is { IsFolder: false })
            throw new LakeException(LakeFault.AlreadyExists, $"{account.Describe(folder)} already exists.");
    }

    /// <summary>Everything is copied before anything is deleted, so an interruption loses nothing.</summary>
    public void Move(LakeEntry source, LakePath target)
    {
        var (from, to) = (Account.NameOf(source.Path), Account.NameOf(target));
        var blobs = source.IsFolder ? Below(source.Path).Select(Blob.Of).ToList() : [];
        if (Entries.Properties(account, source.Path) is { } own)
            blobs.Add(new Blob(from, Account.VersionOf(own.ETag), own.Metadata));
        Each(blobs, blob => Copy(source.Path, blob, target, to + blob.Name[from.Length..]));
        Delete(source.Path, blobs, onlyIfUnchanged: true);
    }

    public void Delete(LakePath path)
    {
        if (Entries.Head(account, path) is not { IsFolder: false })
            Delete(path, [.. Listings.UnlessMissing(Below(path)).Select(Blob.Of)], onlyIfUnchanged: false);
        account.Call(path, () => account.Blob(path).DeleteIfExists(DeleteSnapshotsOption.IncludeSnapshots));
    }

    /// <summary>A folder goes with its last file. One that has a marker was made on purpose.</summary>
    public void DeleteEmpty(LakePath folder)
    {
    }

    private static string PrefixOf(LakePath folder) => folder.Parent.IsRoot ? "" : $"{Account.NameOf(folder)}/";

    private static LakeEntry? EntryOf(LakePath folder, BlobItem blob) => Entries.PathOf(folder, blob.Name) is not { } path ? null
        : blob.Name.EndsWith('/') || Entries.MarksFolder(blob.Metadata) ? Entries.Folder(path, blob.Properties.LastModified ?? default)
        : new LakeEntry(path, IsFolder: false, blob.Properties.ContentLength ?? 0, blob.Properties.LastModified ?? default,
            Account.VersionOf(blob.Properties.ETag));

    private static void Each(IEnumerable<Blob> blobs, Action<Blob> request)
    {
        try
        {
            Parallel.ForEach(blobs, new ParallelOptions { MaxDegreeOfParallelism = RequestsAtOnce }, request);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    private IEnumerable<BlobItem> Below(LakePath folder, int? pageSize = null) => account.Pages(
        folder, () => account.Container(folder).GetBlobs(new() { Traits = BlobTraits.Metadata, Prefix = PrefixOf(folder) }), pageSize);

    private IEnumerable<LakeEntry?> Children(LakePath folder) => account
        .Pages(folder, () => account.Container(folder)
            .GetBlobsByHierarchy(new() { Traits = BlobTraits.Metadata, Prefix = PrefixOf(folder), Delimiter = "/" }))
        .Select(item => item.IsBlob ? EntryOf(folder, item.Blob)
            : Entries.PathOf(folder, item.Prefix) is { } path ? Entries.Folder(path) : null);

    private void Copy(LakePath source, Blob blob, LakePath target, string name)
    {
        var stamp = new WriteStamp();
        var options = new BlobCopyFromUriOptions
        {
            Metadata = stamp.On(blob.Metadata),
            SourceConditions = new() { IfMatch = Account.Tag(blob.Version) },
            DestinationConditions = new() { IfNoneMatch = ETag.All },
        };
        account.Write(target, () =>
        {
            var copy = account.Container(target).GetBlobClient(name);
            try
            {
                copy.StartCopyFromUri(account.Container(source).GetBlobClient(blob.Name).Uri, options);
            }
            catch (RequestFailedException error) when (error.Status is 409 or 412)
            {
                if (!copy.Exists() || !stamp.IsOn(copy.GetProperties()))
                    throw;
            }

            BlobProperties state;
            while ((state = copy.GetProperties()).BlobCopyStatus == CopyStatus.Pending)
                Thread.Sleep(account.Access.FirstPause);
            if (state.BlobCopyStatus != CopyStatus.Success)
            {
                throw new LakeException(
                    LakeFault.Storage, $"{account.Describe(source)} was not moved: a copy failed. {state.CopyStatusDescription}");
            }
        });
    }

    /// <summary>The deepest first, in case the account is hierarchical after all, where only an empty folder can go.</summary>
    private void Delete(LakePath path, List<Blob> blobs, bool onlyIfUnchanged)
    {
        foreach (var level in blobs.GroupBy(blob => blob.Name.Count('/')).OrderByDescending(level => level.Key))
        {
            Each(level, blob => account.Call(path, () =>
            {
                var client = account.Container(path).GetBlobClient(blob.Name);
                try
                {
                    client.DeleteIfExists(
                        DeleteSnapshotsOption.IncludeSnapshots, onlyIfUnchanged ? new() { IfMatch = Account.Tag(blob.Version) } : null);
                }
                catch (RequestFailedException error) when (error.Status == 412)
                {
                    // A blob that is gone fails the condition too, as it does when a delete is repeated.
                    if (client.Exists())
                        throw;
                }
            }));
        }
    }

    private sealed record Blob(string Name, string Version, IDictionary<string, string>? Metadata)
    {
        public static Blob Of(BlobItem item) => new(item.Name, Account.VersionOf(item.Properties.ETag), item.Metadata);
    }
}
