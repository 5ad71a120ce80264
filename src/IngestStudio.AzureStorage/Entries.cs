using Azure.Storage.Blobs.Models;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

/// <summary>Makes a lake's entries of what Azure answers.</summary>
internal static class Entries
{
    /// <summary>The metadata by which a blob stands for a folder, on both kinds of account.</summary>
    public const string FolderMark = "hdi_isfolder";

    public static LakeEntry Folder(LakePath path, DateTimeOffset modified = default) => new(path, IsFolder: true, 0, modified, "");

    public static bool MarksFolder(IDictionary<string, string>? metadata) => metadata?.Any(pair =>
        pair.Key.Equals(FolderMark, StringComparison.OrdinalIgnoreCase) && bool.TryParse(pair.Value, out var isSet) && isSet) == true;

    /// <summary>Null for a name that no path spells: one with an empty segment, <c>.</c> or <c>..</c>.</summary>
    public static LakePath? PathOf(LakePath container, string name) =>
        (name.EndsWith('/') ? name[..^1] : name).Split('/').Any(segment => segment is "" or "." or "..")
            ? null
            : LakePath.Parse($"{Account.ContainerOf(container)}/{name}");

    public static BlobProperties? Properties(Account account, LakePath path)
    {
        try
        {
            return account.Call(path, () => account.Blob(path).GetProperties()).Value;
        }
        catch (LakeException error) when (error.Fault is LakeFault.NotFound or LakeFault.InvalidPath)
        {
            return null;
        }
    }

    public static LakeEntry? Head(Account account, LakePath path) => Properties(account, path) is not { } blob ? null
        : MarksFolder(blob.Metadata) ? Folder(path, blob.LastModified)
        : new LakeEntry(path, IsFolder: false, blob.ContentLength, blob.LastModified, Account.VersionOf(blob.ETag));
}
