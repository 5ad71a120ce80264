using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Folders;

/// <summary>What differs between accounts with and without a hierarchical namespace. No path here is the account's root.</summary>
internal interface IFolders
{
    /// <summary>Whether a path that has no blob of its own is a folder, by what lies below it.</summary>
    bool IsImplied(LakePath path);

    /// <summary>A missing folder may be empty, or an error.</summary>
    IEnumerable<LakeEntry> List(LakePath folder, bool recursive);

    void Create(LakePath folder);

    void Move(LakeEntry source, LakePath target);

    void Delete(LakePath path);

    void DeleteEmpty(LakePath folder);
}
