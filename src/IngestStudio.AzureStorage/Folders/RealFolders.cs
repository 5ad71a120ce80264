using Azure;
using Azure.Storage.Files.DataLake;
using Azure.Storage.Files.DataLake.Models;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Folders;

/// <summary>The directories of ADLS Gen2, through the dfs endpoint.</summary>
internal sealed class RealFolders(Account account) : IFolders
{
    public bool IsImplied(LakePath path) => false;

    public IEnumerable<LakeEntry> List(LakePath folder, bool recursive) => Paths(folder, recursive).Where(entry => entry.Path != folder);

    public void Create(LakePath folder) => account.Write(folder, () => Directory(folder).CreateIfNotExists());

    public void Move(LakeEntry source, LakePath target)
    {
        // The SDK would take what follows it for a SAS.
        if ($"{target}".Contains('?'))
            throw new LakeException(LakeFault.InvalidPath, $"{account.Describe(target)}: a new name cannot hold a question mark.");
        if (target.Parent != source.Path.Parent && !target.Parent.Parent.IsRoot)
            Create(target.Parent);
        try
        {
            var reply = account.Call(source.Path, () => Directory(source.Path).Rename(
                Account.NameOf(target), Account.ContainerOf(target),
                destinationConditions: new DataLakeRequestConditions { IfNoneMatch = ETag.All }));

            // The REST reference allows a rename in parts, which the SDK cannot continue.
            if (reply.GetRawResponse().Headers.TryGetValue("x-ms-continuation", out var rest) && rest.Length > 0)
            {
                throw new LakeException(
                    LakeFault.Storage, $"{account.Describe(source.Path)}: Azure moved only part of it to {account.Describe(target)}.");
            }
        }
        catch (LakeException error) when (error.Fault is LakeFault.NotFound or LakeFault.AlreadyExists or LakeFault.Changed)
        {
            // If the reply to the rename was lost, its repetition finds the source gone and the target there.
            if (Entries.Head(account, target) is null)
                throw;
            if (Entries.Head(account, source.Path) is not null)
                throw new LakeException(LakeFault.AlreadyExists, $"{account.Describe(target)} already exists.", error);
        }
    }

    public void Delete(LakePath path) => account.Call(path, () => Directory(path).DeleteIfExists());

    public void DeleteEmpty(LakePath folder)
    {
        var entries = Paths(folder, recursive: true).ToList();
        var needed = new HashSet<LakePath>();
        foreach (var file in entries.Where(entry => !entry.IsFolder))
        {
            for (var path = file.Path; needed.Add(path); path = path.Parent)
            {
            }
        }

        // Not recursively, so that a file that has arrived since stays.
        foreach (var empty in entries.Select(entry => entry.Path).Append(folder).Except(needed).OrderByDescending(path => $"{path}".Length))
            account.Call(empty, () => ((DataLakePathClient)Directory(empty)).Delete(recursive: false));
    }

    private DataLakeDirectoryClient Directory(LakePath path) => account.FileSystem(path).GetDirectoryClient(Account.NameOf(path));

    /// <summary>Of a file, Azure lists the file itself.</summary>
    private IEnumerable<LakeEntry> Paths(LakePath folder, bool recursive) =>
        from item in account.Pages(
            folder, () => account.FileSystem(folder).GetPaths(folder.Parent.IsRoot ? null : Account.NameOf(folder), recursive))
        let path = Entries.PathOf(folder, item.Name)
        where path is not null
        select item.IsDirectory == true
            ? Entries.Folder(path.Value, item.LastModified)
            : new LakeEntry(path.Value, IsFolder: false, item.ContentLength ?? 0, item.LastModified, Account.VersionOf(item.ETag));
}
