using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Steps;

/// <summary>A source with a definition's declared schema, extra columns and steps applied.</summary>
/// <param name="StepSchemas">The columns before each step, and last those after all.</param>
internal sealed record Pipeline(Dataset Output, IReadOnlyList<Schema> StepSchemas)
{
    /// <summary>The stage before the first step, where a declared schema is enforced on a source that has types of its own.</summary>
    public const int DeclaredStage = -1;

    /// <param name="enter">Is given the input of each stage that can reject rows, and may add rows to it.</param>
    /// <exception cref="StepException">A step does not fit the columns before it.</exception>
    public static Pipeline Build(Dataset source, LoadDefinition definition, DateTimeOffset now, Func<int, Dataset, Dataset> enter)
    {
        var rows = ColumnOrigins.EarlyCasts(definition.Steps).ToList() is [_, ..] casts
            ? source.ReadAs(new Schema(casts), declared: true)
            : source;
        if (definition.Read.Schema is { } declared)
            rows = Declare(enter(DeclaredStage, rows), SchemaText.Parse(declared), isFlat: definition.Read.Flatten is not null);
        if (definition.OnBadRows == BadRowPolicy.Permissive)
            rows = new Permissive(rows);
        if (definition.Metadata)
            rows = ColumnSteps.AddMetadata(rows, now, definition.SourceSystem ?? definition.Source);
        var schemas = new List<Schema> { rows.Schema };
        foreach (var (index, step) in definition.Steps.Index())
        {
            rows = Apply(step.Kind == StepKind.Cast ? enter(index, rows) : rows, step, index, definition);
            schemas.Add(rows.Schema);
        }

        return new Pipeline(rows, schemas);
    }

    public static Column ParseType(LoadStep step, int index)
    {
        try
        {
            return SchemaText.Parse($"value {Required(step.Type, "a type", index)}") is [var only]
                ? only
                : throw new StepException(index, "name one type.");
        }
        catch (OptionException error)
        {
            throw new StepException(index, error.Message.Replace("The schema is not valid: ", "", StringComparison.Ordinal));
        }
    }

    /// <summary>Text formats have applied the schema already, so for them this changes nothing.</summary>
    private static Dataset Declare(Dataset rows, Schema declared, bool isFlat)
    {
        var matches = TypeUnion.Match(declared, rows.Schema);
        if (!isFlat && rows.Format is not ("json" or "xml") && declared.Where((_, i) => !matches.Contains(i)).ToList() is [_, ..] missing)
        {
            throw new LoadException($"{rows.Name}: the schema declares {SchemaDifference.List(missing)}, but its columns are "
                + $"{SchemaDifference.List(rows.Schema)}.");
        }

        var schema = new Schema(
            rows.Schema.Select((column, i) => matches[i] < 0 ? column : declared[matches[i]] with { Name = column.Name }));
        return schema.Where((column, i) => !ColumnSteps.CanCast(rows.Schema[i].Type, column.Type)).FirstOrDefault() is { } nested
            ? throw new LoadException($"{rows.Name}: {CellText.Quote(nested.Name)} is nested, so it cannot be read as {nested.Type}.")
            : ColumnSteps.Cast(rows, schema, DeclaredStage);
    }

    private static Dataset Apply(Dataset rows, LoadStep step, int index, LoadDefinition definition)
    {
        var schema = rows.Schema;
        switch (step.Kind)
        {
            case StepKind.Select:
                // The columns that the load itself adds need not be listed.
                var added = (definition.Metadata ? ColumnSteps.MetadataColumns : [])
                    .Concat(definition.OnBadRows == BadRowPolicy.Permissive ? [Permissive.RawColumn] : [])
                    .Concat(definition.NewColumns == NewColumnPolicy.Rescue ? [Streams.RescuedData.Column] : []);
                int[] picked = step.Columns is [_, ..] names
                    ? [.. names.Select(Find).Union(added.Select(schema.IndexOf).Where(i => i >= 0).Order())]
                    : throw new StepException(index, "it needs at least one column.");
                return ColumnSteps.Project(rows, new Schema(picked.Select(i => schema[i])), picked);
            case StepKind.Rename:
                var (renamed, name) = (Find(step.Column), Required(step.Name, "a new name", index));
                return schema.IndexOf(name) is >= 0 and var taken && taken != renamed
                    ? throw new StepException(index, $"there is already a column {CellText.Quote(schema[taken].Name)}.")
                    : ColumnSteps.Relabel(rows, With(renamed, schema[renamed] with { Name = name }));
            case StepKind.Cast:
                var (cast, wanted) = (Find(step.Column), ParseType(step, index));
                return ColumnSteps.CanCast(schema[cast].Type, wanted.Type)
                    ? ColumnSteps.Cast(rows, With(cast, wanted with { Name = schema[cast].Name }), index)
                    : throw new StepException(index, $"{schema[cast].Type} cannot be cast to {wanted.Type}.");
            case StepKind.Filter:
                return SqlSteps.Filter(rows, Required(step.Expression, "an expression", index), index);
            case StepKind.Derive:
                return SqlSteps.Derive(
                    rows, Required(step.Column, "a column name", index), Required(step.Expression, "an expression", index), index);
            case StepKind.Deduplicate:
                int[] key = [.. step.Columns is [_, ..] parts ? parts.Select(Find)
                    : Enumerable.Range(0, schema.Count)
                        .Where(i => !definition.Metadata || !ColumnSteps.MetadataColumns.Contains(schema[i].Name))];
                return new Deduplicated(rows, key, $"left out as duplicates in step {index + 1}");
            default:
                return Flattened(rows, step, index);
        }

        int Find(string? column) => schema.IndexOf(Required(column, "a column", index)) is >= 0 and var found ? found
            : throw new StepException(
                index, $"there is no column {CellText.Quote(column!)}. The columns are {SchemaDifference.List(schema)}.");

        Schema With(int place, Column column) => new(schema.Select((old, i) => i == place ? column : old));
    }

    private static Dataset Flattened(Dataset rows, LoadStep step, int index)
    {
        try
        {
            return Flatten.Of(rows, new ReadOptions { Flatten = string.Join(',', step.Columns ?? []) });
        }
        catch (ReadException error)
        {
            throw new StepException(index, error.Finding.Message);
        }
    }

    private static string Required(string? text, string what, int index) =>
        string.IsNullOrWhiteSpace(text) ? throw new StepException(index, $"it needs {what}.") : text;
}
