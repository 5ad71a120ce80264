using IngestStudio.Databases;
using IngestStudio.Delta;
using IngestStudio.Formats;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>What a run reads. For a stream, which reads batch by batch, it is what a preview or a dry run shows.</summary>
/// <param name="Definition">As it applies to <paramref name="Dataset"/>.</param>
internal sealed record LoadSource(Dataset Dataset, LoadDefinition Definition)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Every file has been loaded, and the dataset holds some of those.</summary>
    public bool IsNothingNew { get; init; }

    /// <summary>The stream's types, but none of its rows, so that the dataset is taken as a first batch.</summary>
    public EventTimeState? EventTime { get; init; }

    /// <param name="after">Rows that are not above this value in this source column may be left unread.</param>
    public static LoadSource Open(LoadDefinition definition, ILakeResolver resolver, IMarkedTarget target,
        (string Column, string Value)? after, CancellationToken cancellation)
    {
        if (DatabaseAddress.Is(definition.Source))
        {
            var rows = DatabaseData.Open(resolver, definition.Source, definition.Query, definition.Read, cancellation);
            return new LoadSource(after is { } mark ? rows.Above(mark.Column, mark.Value) : rows, definition);
        }

        if (definition.ReadsTopic)
        {
            var sample = OfStream(TopicSource.Sample(definition, resolver, cancellation), definition, null, target);
            return sample.Dataset.Schema.Count > 0
                ? sample
                : throw new LoadException($"{definition.Source}: there is no JSON event to take the columns from yet. Declare a schema, or "
                    + "start the load, which waits for one.");
        }

        var location = resolver.Resolve(definition.Source);
        if (definition.IsStream)
            return NewFiles(location, definition, target, cancellation);
        if (target is DeltaTarget own && own.WouldFeed(location, definition.PartitionBy))
        {
            throw new LoadException($"{target.Name}: the pattern {location} also matches the table's own files, so the next load would "
                + "read them. Narrow the pattern, or choose a target outside it.");
        }

        var dataset = LakeData.Open(location, definition.Read, cancellation);
        if (dataset is DeltaDataset table && after is var (column, value))
            dataset = table.Skipping(new RowFilter.Compare(column, Relation.Greater, value));
        return new LoadSource(dataset, definition);
    }

    /// <summary>For replaying a stream's rows: only the files that they came from, or for a topic the stream's columns alone.</summary>
    public static LoadSource OfRejects(
        IReadOnlyList<RejectedRow> rows, LoadDefinition definition, ILakeResolver resolver, IMarkedTarget target,
        CancellationToken cancellation)
    {
        if (definition.ReadsTopic)
            return OfStream(null, definition, null, target);
        var source = resolver.Resolve(definition.Source);
        var (look, names) = (Look(source, target, cancellation), rows.Select(row => $"{row.File}/").Distinct().ToList());
        var own = DataFiles.Enumerate(source).Entries.Select(entry => new LakeFile(source.Store, entry))
            .Where(file => names.Exists(name => name.StartsWith($"{file}/", StringComparison.Ordinal))).ToList();
        var files = own.Count == 0
            ? null
            : FileDatasets.Open(source.ToString(), new(look.Root, own, []), definition.Read, cancellation, look.Earlier);
        return OfStream(files is null ? null : Flatten.Of(files, definition.Read), definition, source, target);
    }

    private static FolderLook Look(LakeLocation source, IMarkedTarget target, CancellationToken cancellation)
    {
        var known = new KnownFiles(source, target.Home);
        known.CatchUp(target);
        return FolderLook.Take(source, target.Home, known, cancellation);
    }

    private static LoadSource NewFiles(LakeLocation source, LoadDefinition definition, IMarkedTarget target, CancellationToken cancellation)
    {
        var look = Look(source, target, cancellation);
        var fresh = look.Fresh.ConvertAll(entry => new LakeFile(source.Store, entry));
        var files = new DataFiles(look.Root, fresh.Count > 0 ? fresh : look.Earlier, []);
        var rows = FileDatasets.Open(source.ToString(), files, definition.Read, cancellation, fresh.Count > 0 ? look.Earlier : null);
        return OfStream(Flatten.Of(rows, definition.Read), definition, source, target) with
        {
            IsNothingNew = fresh.Count == 0,
            Warnings = [.. look.Changed.Select(file => $"{file.File}: {file.Reason}")],
        };
    }

    private static LoadSource OfStream(Dataset? rows, LoadDefinition definition, LakeLocation? files, IMarkedTarget target)
    {
        var table = new StreamTable(definition, target, new StreamFolder(definition, files, target.Home));
        return new LoadSource(table.Shape(rows), table.Definition)
        {
            EventTime = table.EventTime is { } state ? new EventTimeState(state.Options) { RowSchema = state.RowSchema } : null,
        };
    }
}
