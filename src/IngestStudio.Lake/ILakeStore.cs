namespace IngestStudio.Lake;

/// <summary>A file or folder as it was listed. <paramref name="Version"/> changes whenever a file's content does.</summary>
public sealed record LakeEntry(LakePath Path, bool IsFolder, long Length, DateTimeOffset Modified, string Version);

/// <summary>Where files live. Calls block, are safe from any thread, and fail with <see cref="LakeException"/>.</summary>
internal interface ILakeStore
{
    /// <summary>The path as messages show it.</summary>
    string Describe(LakePath path);

    /// <summary>What an absolute, unescaped address (<c>/data/x</c>, or a URL) names in this store; null if it lies outside.</summary>
    LakePath? FromAbsolute(string address) => null;

    /// <summary>Where a path really lies, if this store only stands before others.</summary>
    LakeLocation Unmount(LakePath path) => new(this, path);

    LakeEntry? Find(LakePath path);

    /// <summary>Null for a folder too, which spares a remote store the search for one.</summary>
    LakeEntry? FindFile(LakePath path) => Find(path) is { IsFolder: false } file ? file : null;

    /// <summary>Streams a folder's entries in no particular order. A folder within it that goes meanwhile is no error.</summary>
    IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false);

    /// <summary>Nothing where there is no folder. A remote store needs no request beside the listing for that.</summary>
    IEnumerable<LakeEntry> ListIfPresent(LakePath folder, bool recursive = false) =>
        Find(folder.Parent) is { IsFolder: true } && Find(folder) is { IsFolder: true }
            ? Listings.UnlessMissing(List(folder, recursive))
            : [];

    /// <summary>A seekable stream that fetches little more than is read, and fails rather than give bytes of another version.</summary>
    Stream OpenRead(LakeEntry file);

    /// <summary>Starts a file that nobody sees until it is published. Missing folders are created.</summary>
    IPendingFile Create(LakePath path);

    void CreateFolder(LakePath path);

    /// <summary>Renames a file or folder, and never overwrites.</summary>
    void Move(LakePath from, LakePath to);

    /// <summary>Deletes a file, or a folder with all in it. A missing path is no error.</summary>
    void Delete(LakePath path);

    /// <summary>
    /// Takes a lock that one holder at a time can have, in any process; null while another has it. It ends with its holder.
    /// </summary>
    IDisposable? TryLock(LakePath path) => throw new LakeException(LakeFault.Denied, $"{Describe(path)}: this store has no locks.");

    /// <summary>Whether some process is known to have the file open for writing.</summary>
    bool IsBeingWritten(LakeEntry file) => false;

    /// <summary>Removes what a dead process left of the files that it was writing below a folder, chosen by their names.</summary>
    void DeleteUnpublished(LakePath folder, Func<string, bool> isAbandoned)
    {
    }

    /// <summary>
    /// Tidies up: removes the folder and those below it as far as they are empty. It never removes a file, and never fails.
    /// Other processes call this at any moment, so no other call may count on an empty folder to stay.
    /// </summary>
    void DeleteEmptyFolders(LakePath folder)
    {
    }
}

/// <summary>A file being written. It appears whole and durably, or, when disposed unpublished, not at all.</summary>
internal interface IPendingFile : IDisposable
{
    Stream Content { get; }

    /// <summary>Put-if-absent: of several writers racing for one path, exactly one gets true.</summary>
    bool TryPublish();

    /// <summary>Publishes over whatever is there; with <paramref name="expectedVersion"/>, only over that version.</summary>
    void Replace(string? expectedVersion = null);
}
