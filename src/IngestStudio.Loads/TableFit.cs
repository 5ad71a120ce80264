using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads;

/// <summary>How a source's columns go into the table: schema enforcement, and evolution where it is asked for.</summary>
/// <param name="Sources">For each column of the table, the index of its source column or -1.</param>
internal sealed record TableFit(Dataset Source, DeltaTransaction Transaction, int[] Sources, IReadOnlyList<string> Warnings)
{
    public TableMerge? Merge { get; private init; }

    /// <summary>The columns of the files that the source is written to.</summary>
    public Schema FileSchema => Merge?.StagingSchema ?? Transaction.Schema;

    /// <exception cref="Lake.StudioException">The source cannot be read, or does not fit.</exception>
    public static TableFit Of(Dataset source, LoadTarget target, LoadDefinition definition)
    {
        if (source.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal)
            throw new ReadException(fatal);
        if (source.Schema.Count == 0)
            throw new LoadException($"{source.Name}: there is nothing to load; it has no columns.");

        var mode = definition.Mode switch
        {
            WriteMode.Append => CommitMode.Append,
            WriteMode.Overwrite => CommitMode.Overwrite,
            WriteMode.Merge => CommitMode.Rewrite,
            _ => CommitMode.Create,
        };
        var keepsSchema =
            target.Basis is not null && mode != CommitMode.Create && !(mode == CommitMode.Overwrite && definition.MergeSchema);
        var warnings = new List<string>();
        var schema = DeltaSchema.Storable(source.Schema);
        if (keepsSchema)
            (source, schema) = Conform(source, target, definition, warnings);
        var partitions = definition.PartitionBy.Count == 0 && keepsSchema ? target.Basis!.PartitionColumns : definition.PartitionBy;
        warnings.AddRange(source.Findings.Where(finding => finding.Kind != FindingKind.PassedOver).Select(finding => finding.ToString()));
        var transaction = new DeltaTransaction(target.Location, target.Basis, mode, schema, partitions);
        var sources = TypeUnion.Match(DeltaSchema.Storable(source.Schema), schema);
        return new TableFit(source, transaction, sources, warnings)
        {
            Merge = definition.Mode == WriteMode.Merge
                ? new TableMerge(transaction.Read(), definition.Key, [.. sources.Select(position => position >= 0)])
                : null,
        };
    }

    private static (Dataset Source, Schema Table) Conform(
        Dataset inferred, LoadTarget target, LoadDefinition definition, List<string> warnings)
    {
        // Text is parsed straight into the table's types, so a stray value costs its row and not the load.
        var table = target.Basis!.Schema;
        var own = DeltaSchema.Storable(inferred.Schema);
        var matches = TypeUnion.Match(table, own);
        var wanted =
            inferred.Schema.Select((column, i) => matches[i] < 0 ? null : table[matches[i]] with { Name = column.Name }).OfType<Column>();
        var source = inferred.ReadAs(new Schema(wanted), declared: true);
        var parsed = DeltaSchema.Storable(source.Schema);
        var misfits = MostlyMisfitting(source, isLikely: own.Where((column, i) => matches[i] >= 0)
            .Any(column => !TypeUnion.Widens(column.Type, table[table.IndexOf(column.Name)].Type)));

        var added = parsed.Where((_, i) => matches[i] < 0).ToList();
        var absent = table.Where((_, i) => !matches.Contains(i)).ToList();
        var differences = Enumerable.Range(0, own.Count)
            .Where(i =>
                matches[i] >= 0 && (!TypeUnion.Widens(parsed[i].Type, table[matches[i]].Type) || misfits.Contains(source.Schema[i].Name)))
            .Select(i => $"{CellText.Quote(own[i].Name)} is {own[i].Type} in the source but {table[matches[i]].Type} in the table")
            .ToList();
        if (added.Count > 0 && !definition.MergeSchema)
            differences.Add($"the table has no {(added.Count == 1 ? "column" : "columns")} {SchemaDifference.List(added)}");
        if (definition.Mode != WriteMode.Merge && absent.Where(column => !column.IsNullable).ToList() is [_, ..] required)
            differences.Add($"the source lacks {SchemaDifference.List(required)}, which may not be null");
        if (differences.Count > 0)
        {
            throw new LoadException($"{source.Name} does not fit the table {target.Location}: {string.Join("; ", differences)}. "
                + "With schema merging, an append or a merge adds new columns and an overwrite replaces the schema.");
        }

        if (absent.Count > 0)
            warnings.Add($"{source.Name} lacks {SchemaDifference.List(absent)}; the new rows have nulls there.");
        return (source, new Schema(table.Concat(added.Select(column => column with { IsNullable = true }))));
    }

    /// <summary>
    /// The columns whose values break the table's type in most of the first rows: a different schema, not a few bad rows.
    /// </summary>
    private static HashSet<string> MostlyMisfitting(Dataset source, bool isLikely)
    {
        var rows = isLikely ? Preview.Read(source).Rows : [];
        return [.. rows.Select(row => row.Finding is { Kind: FindingKind.WrongType } finding ? finding.Column : null).OfType<string>()
            .CountBy(column => column).Where(group => group.Value * 2 > rows.Count).Select(group => group.Key)];
    }
}
