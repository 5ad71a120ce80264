using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Folders;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>A Delta table, or the folder where one is to be.</summary>
/// <param name="Basis">Null if there is no table yet.</param>
internal sealed record DeltaTarget(string Address, LakeLocation Location, Snapshot? Basis) : IMarkedTarget
{
    public string Name => Location.ToString();

    public Schema? Schema => Basis?.Schema;

    public long Version => Basis?.Version ?? -1;

    public LakeLocation Home => Location;

    /// <param name="source">Null if it is not in a lake.</param>
    /// <exception cref="LoadException">A table here would mix with other files.</exception>
    public static DeltaTarget Open(string address, LakeLocation target, LakeLocation? source, CancellationToken cancellation)
    {
        var entry = target.Find();
        if (target.Path.IsRoot || entry is { IsFolder: false } || (entry is null && Glob.HasWildcards(target.Path.ToString())))
            throw new LoadException($"{target}: the target must be the table's own folder, not a file, a pattern or the root.");
        var basis = DeltaTable.TryLoad(target, cancellation);
        if (source is not null && source.SharesStoreWith(target) && target.Path.IsWithin(source.Path)
            && (basis is null || target.Path != source.Path))
        {
            throw new LoadException($"{target}: the target lies within the source, so the next load would read the table's own files.");
        }

        // What an interrupted first load left behind is no obstacle.
        if (basis is null && entry is not null
            && target.Store.ListIfPresent(target.Path, recursive: true).FirstOrDefault(IsForeign) is { } foreign)
        {
            throw new LoadException($"{target}: the folder is not a Delta table but holds other files, "
                + $"such as {foreign.Path.RelativeTo(target.Path)}. Choose a new folder.");
        }

        return new DeltaTarget(address, target, basis);

        bool IsForeign(LakeEntry file) => !file.IsFolder && !file.Path.RelativeTo(target.Path).Segments.Any(name => name[0] is '_' or '.')
            && !(file.Path.Name.StartsWith("part-", StringComparison.Ordinal)
                && file.Path.Name.EndsWith(".parquet", StringComparison.Ordinal));
    }

    /// <summary>Whether a pattern takes the data files that this table has, or will have, for source files.</summary>
    public bool WouldFeed(LakeLocation pattern, IReadOnlyList<string> partitionBy)
    {
        var root = Glob.FixedPart(pattern.Path);
        if (root == pattern.Path || !pattern.SharesStoreWith(Location))
            return false;
        var folders = (partitionBy.Count > 0 ? partitionBy : Basis?.PartitionColumns ?? []).Select(_ => "key=value/");
        var file = Location.Path.Combine($"{string.Concat(folders)}part-0.snappy.parquet");
        return file.IsWithin(root) && !DataFiles.IsHidden(file.RelativeTo(root)) && Glob.Covering(pattern.Path)(file.ToString());
    }

    public (LakeLocation File, string Address) RejectsOf(Guid run) =>
        (Location.Combine(Quarantine.PathOf(run)), $"{Address.TrimEnd('/')}/{Quarantine.PathOf(run)}");

    public long? MarkOf(string name) => Basis?.Markers.GetValueOrDefault(name)?.Version;

    public IMarkedTarget Refresh(CancellationToken cancellation) =>
        this with { Basis = Basis is null ? DeltaTable.TryLoad(Location, cancellation) : DeltaTable.Refresh(Basis, cancellation) };

    public Schema Storable(Schema schema) => DeltaSchema.Storable(schema);

    /// <summary>The newest file usually holds it, and then the statistics rule out the others.</summary>
    public ColumnVector? Highest(int column, CancellationToken cancellation)
    {
        var (table, highest) = (new DeltaDataset(Basis!).WithColumns([column]), ColumnVector.Create(Basis!.Schema[column].Type));
        foreach (var file in table.Files.Reverse())
        {
            var rows = table.WithFiles([file]);
            rows = highest.Count == 0
                ? rows
                : rows.Skipping(new RowFilter.Compare(Basis.Schema[column].Name, Relation.Greater, ValueText.Format(highest, 0)!));
            foreach (var batch in Batches.Of(rows, cancellation))
            {
                for (var row = 0; row < batch.RowCount; row++)
                {
                    if (batch.Vectors[0].IsNull(row) || (highest.Count > 0 && ValueOrder.Compare(batch.Vectors[0], row, highest, 0) <= 0))
                        continue;
                    highest.Truncate(0);
                    highest.AppendFrom(batch.Vectors[0], row);
                }
            }
        }

        return highest.Count > 0 ? highest : null;
    }

    public ITargetWrite Prepare(Schema schema, bool[] isInSource, LoadDefinition definition, RunInfo run) =>
        new DeltaWrite(this, schema, isInSource, definition, run);
}
