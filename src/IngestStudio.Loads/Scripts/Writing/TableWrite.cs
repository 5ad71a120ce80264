using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Targets;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts.Writing;

/// <summary>A statement's way into the load engine. It changes the version of the table that it was made with.</summary>
internal sealed class TableWrite(ScriptRun run, string operation, DeltaTarget target, string name)
{
    private QueryResult? _query;

    public TableWrite(ScriptRun run, string operation, string address, string name)
        : this(run, operation, DeltaTarget.Open(address, run.Session.Resolve(address), null, run.Cancellation), name)
    {
    }

    public TableWrite(ScriptRun run, string operation, CatalogObject table)
        : this(run, operation, new DeltaTarget(table.Address, table.Table!.Location, table.Table), $"{table.Name}")
    {
    }

    public DeltaTarget Target => target;

    /// <summary>Mode, partitions and what to do with bad rows.</summary>
    public LoadDefinition Load { get; set; } = new() { Source = $"SQL {operation}", Target = target.Address, Mode = WriteMode.Append };

    public StatementCommit Commit { get; set; } = new(operation);

    public Guid? RunId { get; private set; }

    /// <summary>What the statement's earlier queries left out of their files.</summary>
    public IReadOnlyList<LeftOutRows> LeftOutBefore { get; init; } = [];

    private IEnumerable<LeftOutRows> LeftOut => LeftOutBefore.Concat(_query?.LeftOut ?? []);

    /// <summary>Makes this the write that creates the table, or replaces its columns and rows.</summary>
    public TableWrite Creating(ObjectDefinition? definition, bool replaces = false)
    {
        if (Target.Basis is not null && !replaces)
            throw new CatalogException($"There is already an object named {name}.");
        Load = Load with { Mode = replaces ? WriteMode.Overwrite : WriteMode.Error, MergeSchema = replaces };
        return definition is null ? this : Defining(definition);
    }

    public TableWrite Defining(ObjectDefinition definition)
    {
        Commit = Commit with { Properties = new Dictionary<string, string?> { [ObjectDefinition.Property] = definition.ToJson() } };
        return this;
    }

    /// <summary>For rows that depend on those in the table, as identities do: a concurrent write then conflicts.</summary>
    public void Exclusively() => Commit = Commit with { Replaced = [] };

    /// <summary>Writes no rows: an empty table, or an emptied one.</summary>
    public LoadResult Empty(Schema schema) => From(_ => new StreamDataset(operation, schema, () => () => null));

    /// <summary>Writes a query's rows, which have the table's types in the table's order.</summary>
    /// <param name="schema">The columns that the table is to have, if they are neither its present ones nor the query's.</param>
    public LoadResult FromQuery(Func<CancellationToken, QueryResult> start, Schema? schema = null)
    {
        Load = Load with { OnBadRows = BadRowPolicy.Drop };
        try
        {
            return From(cancellation => (_query = start(cancellation)).AsDataset(), schema);
        }
        finally
        {
            run.WarnOfLeftOut(_query?.LeftOut ?? []);
            _query?.Dispose();
        }
    }

    public LoadResult From(Func<CancellationToken, Dataset> open, Schema? schema = null)
    {
        // As in T-SQL, a rollback spares table variables.
        var isTemporary = SessionState.IsTemporary(target.Address);
        var transaction = isTemporary && name.StartsWith('@') ? null : run.Transaction;
        transaction?.RefuseIfDoomed();
        if (Target.Basis is null)
            transaction?.RefuseWithin("Creating a table");
        IReadOnlyList<string> warnings = [];
        var write = new ScriptWrite(operation, Load, (self, scan) =>
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(scan.Cancellation, run.Cancellation);
            var rows = open(either.Token);
            self.BytesTotal = rows.Bytes;
            scan = scan with { Cancellation = either.Token };
            var loaded = DatasetScan.Settling(rows, scan, settled => Attempt(self, settled, schema, scan));
            warnings = loaded.Warnings;
            return loaded with { Warnings = [.. warnings, .. LeftOut.SelectMany(file => file.Examples).Select(row => $"{row}")] };
        });

        // A temporary table is nobody else's business.
        RunId = isTemporary ? null : write.RunId;
        var result = RunId is null ? write.Run(run.Cancellation) : run.Session.Options.RunWrite(write, run.Cancellation);
        if (Target.Basis is { } basis)
            transaction?.Note(name, isTemporary, basis, result.Version);
        foreach (var warning in warnings)
            run.Warn(warning);
        return result;
    }

    private LoadResult Attempt(ScriptWrite self, Dataset rows, Schema? declared, ScanOptions scan)
    {
        var schema = Target.Schema is { } kept && !Load.ReplacesSchema && declared is null
            ? kept
            : DeltaSchema.Storable(declared ?? rows.Schema);
        var info = new RunInfo(self.RunId, run.Session.Options.User) { Statement = Commit };
        using var write = Target.Prepare(schema, [.. schema.Select(_ => true)], Load, info);
        var checkedRows = new StepDataset(
            rows, schema, _ => new BatchStep(batch => RefuseNulls(new ColumnBatch(schema, batch.Vectors, batch.RowCount))));
        return new LoadAttempt(Load, Target, new TableFit(checkedRows, schema, write, [], []), info, self.Enter)
        {
            CountLeftOut = () => LeftOut.Sum(file => file.Rejected),
        }.Run(scan);
    }

    private ColumnBatch RefuseNulls(ColumnBatch batch) =>
        batch.Schema.Where((column, i) => !column.IsNullable && batch.Vectors[i].NullCount > 0).FirstOrDefault() is { } required
            ? throw new LoadException($"The column {required.Name} of {name} does not allow NULL, so nothing was changed.")
            : batch;
}
