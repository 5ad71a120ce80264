using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>How a source's rows go into the table: its steps, schema enforcement, and evolution where it is asked for.</summary>
/// <param name="Rows">With exactly the columns that <paramref name="Write"/> takes.</param>
/// <param name="TableSchema">The table's columns afterwards.</param>
internal sealed record TableFit(
    Dataset Rows, Schema TableSchema, ITargetWrite Write, IReadOnlyList<Schema> StepSchemas, IReadOnlyList<string> Warnings)
{
    /// <param name="enter">See <see cref="Pipeline.Build"/>.</param>
    /// <exception cref="Lake.StudioException">The source cannot be read, or does not fit.</exception>
    public static TableFit Of(
        Dataset source, ILoadTarget target, LoadDefinition definition, RunInfo run, Func<int, Dataset, Dataset>? enter = null)
    {
        if (source.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal)
            throw new ReadException(fatal);
        if (source.Schema.Count == 0)
            throw new LoadException($"{source.Name}: there is nothing to load; it has no columns.");

        enter ??= (_, rows) => rows;

        // A database's table is never dropped: indexes, grants and views hang on it.
        var table = definition.ReplacesSchema && target is DeltaTarget ? null : target.Schema;
        var inferred = Pipeline.Build(source, definition, run.Started, enter);
        var pipeline = table is null
            ? inferred
            : Pipeline.Build(ParsedAs(source, inferred, target, definition), definition, run.Started, enter);
        var (rows, own) = (pipeline.Output, target.Storable(pipeline.Output.Schema));
        rows = ColumnSteps.Relabel(rows, own);
        var warnings = source.Findings.Where(finding => finding.Kind != FindingKind.PassedOver)
            .Select(finding => finding.ToString()).ToList();
        if (table is not null
            && pipeline.Output.Schema.GroupBy(column => target.Storable(new Schema([column]))[0].Name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(namesakes => namesakes.Count() > 1) is { } twins)
        {
            warnings.Add(
                $"{source.Name}: {SchemaDifference.List([.. twins])} have one name in the table, so they are matched by their order.");
        }

        var schema = own;
        if (table is not null)
        {
            (rows, schema) = Conform(
                enter(definition.Steps.Count, rows), target.Storable(inferred.Output.Schema), target, definition, warnings);
        }

        var sources = TypeUnion.Match(rows.Schema, schema);
        var write = target.Prepare(schema, [.. sources.Select(position => position >= 0)], definition, run);
        return new TableFit(ColumnSteps.Project(rows, write.RowSchema, sources), schema, write, pipeline.StepSchemas, warnings);
    }

    /// <summary>Text is parsed straight into the table's types, so a stray value costs its row and not the load.</summary>
    private static Dataset ParsedAs(Dataset source, Pipeline inferred, ILoadTarget target, LoadDefinition definition)
    {
        var (table, output) = (target.Schema!, inferred.Output.Schema);
        var wanted = TypeUnion.Match(table, target.Storable(output)).Select((match, i) =>
            match >= 0 && ColumnOrigins.Of(output[i].Name, definition.Steps) is { } origin

                // A later step may remove the nulls.
                ? new Column(origin, table[match].Type, table[match].IsNullable || definition.Steps.Count > 0) { KeepsCodes = true }
                : null);
        return source.ReadAs(new Schema(wanted.OfType<Column>()), declared: true);
    }

    /// <param name="inferred">The columns of <paramref name="rows"/> as they would be without the table.</param>
    private static (Dataset Rows, Schema Table) Conform(
        Dataset rows, Schema inferred, ILoadTarget target, LoadDefinition definition, List<string> warnings)
    {
        var (table, own) = (target.Schema!, rows.Schema);
        var matches = TypeUnion.Match(table, own);
        if (definition.MergeSchema)
            table = WithNewFields(table, own);
        var shared = Enumerable.Range(0, own.Count).Where(i => matches[i] >= 0).ToList();
        var unfit = shared.FindAll(i => !IsSameSort(own[i].Type, table[matches[i]].Type));

        // A database's text columns include json, uuid and the like, and the server parses what it gets.
        unfit.RemoveAll(i => target is DatabaseTarget && table[matches[i]].Type == DataType.Text);
        if (unfit.Count == 0)
        {
            rows = ColumnSteps.Cast(
                rows, new Schema(own.Select((column, i) => matches[i] < 0 ? column : table[matches[i]] with { Name = column.Name })),
                definition.Steps.Count);
            var doubtful = shared.FindAll(i => inferred.Count != own.Count || !TypeUnion.Widens(inferred[i].Type, table[matches[i]].Type));
            var misfits = doubtful.Count == 0 ? [] : MostlyMisfitting(rows, target);
            unfit = doubtful.FindAll(i => misfits.Contains(own[i].Name));
        }

        var (added, absent) = (own.Where((_, i) => matches[i] < 0).ToList(), table.Where((_, i) => !matches.Contains(i)).ToList());
        var differences = unfit.ConvertAll(i =>
            $"{CellText.Quote(own[i].Name)} is {(inferred.Count == own.Count ? inferred : own)[i].Type} in the source but "
                + $"{table[matches[i]].Type} in the table");
        if (added.Count > 0 && !definition.MergeSchema)
            differences.Add($"the table has no {(added.Count == 1 ? "column" : "columns")} {SchemaDifference.List(added)}");
        if (definition.Mode != WriteMode.Merge && absent.Where(column => !column.IsNullable).ToList() is [_, ..] required)
            differences.Add($"the source lacks {SchemaDifference.List(required)}, which may not be null");
        if (differences.Count > 0)
        {
            throw new LoadException($"{rows.Name} does not fit the table {target.Name}: {string.Join("; ", differences)}. "
                + "With schema merging, an append or a merge adds new columns and an overwrite replaces the schema.");
        }

        if (absent.Count > 0)
        {
            warnings.Add($"{rows.Name} lacks {SchemaDifference.List(absent)}; the new rows have "
                + $"{(target is DatabaseTarget ? "defaults" : "nulls")} there.");
        }

        return (rows, new Schema(table.Concat(added.Select(column => column with { IsNullable = true }))));
    }

    /// <summary>The table's columns, with the fields that only the source has added to its structs.</summary>
    public static Schema WithNewFields(Schema table, Schema source) => new(TypeUnion.Match(source, table).Zip(table, (match, column) =>
        match < 0 ? column : column with { Type = WithNewFields(column.Type, source[match].Type) }));

    private static DataType WithNewFields(DataType table, DataType source) => (table.Kind, source.Kind) switch
    {
        (TypeKind.Struct, TypeKind.Struct) => DataType.Struct(new Schema(WithNewFields(table.Children, source.Children)
            .Concat(source.Children.Where(field => table.Children.IndexOf(field.Name) < 0)
                .Select(field => field with { IsNullable = true })))),
        (TypeKind.Array, TypeKind.Array) when WithNewFields(table.Children[0].Type, source.Children[0].Type) is var item
            && item != table.Children[0].Type =>
            DataType.Array(item),
        _ => table,
    };

    /// <summary>A number goes into any column of numbers, and a time into any of times, if its value survives.</summary>
    private static bool IsSameSort(DataType source, DataType table) =>
        TypeUnion.Widens(source, table) || (source.IsNumeric && table.IsNumeric) || (source.IsTemporal && table.IsTemporal);

    /// <summary>
    /// The columns whose values break the table's type in most of the first rows: a different schema, not a few bad rows.
    /// </summary>
    private static HashSet<string> MostlyMisfitting(Dataset rows, ILoadTarget target)
    {
        var first = Preview.Read(rows).Rows;
        var names = first.Select(row => row.Finding is { Kind: FindingKind.WrongType } finding ? finding.Column : null).OfType<string>()
            .CountBy(column => column).Where(group => group.Value * 2 > first.Count);
        return [.. target.Storable(new Schema(names.Select(name => new Column(name.Key, DataType.Text)))).Select(column => column.Name)];
    }
}
