using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Streams;

/// <summary>The rows that a stream keeps beside its table.</summary>
public enum AsideRows
{
    Rejects,
    Late,
}

/// <summary>Finds the files, one a batch, of a table's rejected or late rows.</summary>
internal static class AsideFiles
{
    /// <returns>Their addresses, newest first.</returns>
    public static IReadOnlyList<string> Find(string target, ILakeResolver resolver, AsideRows kind, Guid? batch, DateTimeOffset? since)
    {
        if (DatabaseAddress.Is(target))
        {
            return [];
        }

        var (table, folder) = (resolver.Resolve(target), kind == AsideRows.Late ? "_late" : Quarantine.Folder);
        var location = table.Combine(folder);
        IEnumerable<LakeEntry> entries = batch is { } id ? (location.Combine($"{id}.v1.jsonl").Find() is { } file ? [file] : [])
            : location.Find() is { IsFolder: true } ? table.Store.List(location.Path).Where(entry => !(entry.Modified < since))
            : [];
        return
        [
            .. entries.Where(entry => !entry.IsFolder && entry.Path.Name.EndsWith(".v1.jsonl", StringComparison.Ordinal))
                .OrderByDescending(entry => entry.Modified).Select(entry => $"{target.TrimEnd('/')}/{folder}/{entry.Path.Name}"),
        ];
    }
}
