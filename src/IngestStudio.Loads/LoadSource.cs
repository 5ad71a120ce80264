using IngestStudio.Databases;
using IngestStudio.Delta;
using IngestStudio.Formats;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>What a run reads.</summary>
/// <param name="Dataset">Null when there are no new files.</param>
/// <param name="Files">For a load of new files only: those that it takes.</param>
internal sealed record LoadSource(Dataset? Dataset, LedgerEntries? Files, IReadOnlyList<string> Warnings)
{
    private const int EarlierFilesConsulted = 8;
    private const int MostChangedFilesNamed = 10;

    /// <param name="after">Rows that are not above this value in this source column may be left unread.</param>
    public static LoadSource Open(LoadDefinition definition, ILakeResolver resolver, ILoadTarget target,
        (string Column, string Value)? after, CancellationToken cancellation)
    {
        if (DatabaseAddress.Is(definition.Source))
        {
            var rows = DatabaseData.Open(resolver, definition.Source, definition.Query, definition.Read, cancellation);
            return new LoadSource(after is { } mark ? rows.Above(mark.Column, mark.Value) : rows, null, []);
        }

        var location = resolver.Resolve(definition.Source);
        if (definition.NewFilesOnly)
            return NewFiles(location, definition.Read, target, cancellation);
        var dataset = LakeData.Open(location, definition.Read, cancellation);
        if (dataset is DeltaDataset table && after is var (column, value))
            dataset = table.Skipping(new RowFilter.Compare(column, Relation.Greater, value));
        return new LoadSource(dataset, null, []);
    }

    private static LoadSource NewFiles(LakeLocation source, ReadOptions options, ILoadTarget target, CancellationToken cancellation)
    {
        if (target is not DeltaTarget table || DeltaTable.IsTable(source))
            throw new LoadException("Only a load of files into a Delta table can take new files only. Use a watermark column instead.");
        var (ledger, found) = (new Ledger(table.Location, table.Basis, "files"), DataFiles.Find(source, cancellation, mayBeNone: true));
        var isLoaded = found.Files.ToLookup(file => ledger.Entries.ContainsKey(KeyOf(file)));
        var changed = isLoaded[true].Where(file => ledger.Entries[KeyOf(file)] != file.Entry.Version).Take(MostChangedFilesNamed)
            .Select(file => $"{file} has changed since it was loaded, and is not loaded again.");
        var loaded = isLoaded[true].Where(file => ledger.Entries[KeyOf(file)] == file.Entry.Version).ToList();
        var earlier = loaded.Where((_, i) => i % ((loaded.Count / EarlierFilesConsulted) + 1) == 0).ToList();
        var fresh = found with { Files = [.. isLoaded[false]] };
        var dataset = fresh.Files.Count == 0
            ? null
            : Flatten.Of(FileDatasets.Open(source.ToString(), fresh, options, cancellation, earlier), options);
        return new LoadSource(
            dataset, new LedgerEntries(ledger, fresh.Files.ToDictionary(KeyOf, file => file.Entry.Version)), [.. changed]);

        // Relative to the table, so that the studio and the command line agree, and a lake can be moved.
        string KeyOf(LakeFile file)
        {
            var (from, to) = (table.Location.Path.Segments, file.Entry.Path.Segments);
            var shared = from.Zip(to).TakeWhile(pair => pair.First == pair.Second).Count();
            return file.Location.SharesStoreWith(table.Location)
                ? string.Join('/', Enumerable.Repeat("..", from.Count - shared).Concat(to.Skip(shared)))
                : file.ToString();
        }
    }
}
