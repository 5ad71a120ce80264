using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Streams;

/// <summary>The rows that a stream keeps beside its table.</summary>
public enum AsideRows
{
    Rejects,
    Late,
}

internal static class AsideCounts
{
    public static long Count(this StreamProgress progress, AsideRows kind) =>
        kind == AsideRows.Late ? progress.RowsLate : progress.RowsRejected;

    public static long Count(this StreamBatch batch, AsideRows kind) => kind == AsideRows.Late ? batch.RowsLate : batch.RowsRejected;
}

/// <summary>Finds the addresses of the files, one a batch, that hold a stream's rejected or late rows.</summary>
internal sealed class AsideFiles(LoadDefinition stream, AsideRows kind, ILakeResolver resolver)
{
    public IReadOnlyList<string> Of(IEnumerable<Guid> batches) =>
        [.. batches.Select(AddressOf).Where(address => resolver.Resolve(address).Find() is not null)];

    /// <summary>Newest first. Null for a database's table, whose files share their folder with those of all other tables.</summary>
    /// <param name="recent">Batches that count whatever their ids: the last of a run that does not watch has the run's.</param>
    public IReadOnlyList<string>? Since(DateTimeOffset? moment, List<Guid> recent)
    {
        if (DatabaseAddress.Is(stream.Target))
            return null;
        var own = StreamPlace.Open(stream, resolver, CancellationToken.None).Folder;
        var folder = resolver.Resolve(stream.Target).Combine(kind == AsideRows.Late ? LateRows.Folder : Quarantine.Folder);
        FormatVersions.RefuseNewerIn(folder);
        return
        [
            .. from entry in folder.Store.ListIfPresent(folder.Path)
               let batch = Guid.TryParse(entry.Path.Name.Split('.')[0], out var id) ? id : Guid.Empty
               where own.IsOwnBatch(batch) || recent.Contains(batch)
               let address = AddressOf(batch)
               where !(entry.Modified < moment) && address.EndsWith($"/{entry.Path.Name}", StringComparison.Ordinal)
               orderby entry.Modified descending
               select address,
        ];
    }

    private string AddressOf(Guid batch) => DatabaseAddress.Is(stream.Target)
        ? DatabaseTarget.RejectsAddress(resolver, batch)
        : $"{stream.Target.TrimEnd('/')}/{(kind == AsideRows.Late ? LateRows.PathOf(batch) : Quarantine.PathOf(batch))}";
}
