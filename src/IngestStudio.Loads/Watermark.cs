using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Loads.Steps;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>
/// The highest value that the table has in a column. It is read from the table itself, so no other state can disagree with it.
/// </summary>
/// <param name="Highest">Null while the table has none.</param>
internal sealed record Watermark(string Column, ColumnVector? Highest)
{
    public static Watermark? Of(LoadDefinition definition, ILoadTarget target, CancellationToken cancellation)
    {
        if (definition.Watermark is not { } name)
            return null;
        if (target.Schema is not { } schema)
            return new Watermark(name, null);
        return new Watermark(name, target.Highest(Find(schema, name, target.Name), cancellation));
    }

    /// <summary>The condition in the source's own terms, where the column comes from it unchanged.</summary>
    public (string Column, string Value)? InSource(LoadDefinition definition) =>
        Highest is not null && definition.Read is { Flatten: null, Schema: null }
            && ColumnOrigins.Of(Column, definition.Steps) is { } origin
            && !definition.Steps.Any(step => step.Kind == StepKind.Deduplicate) ? (origin, ValueText.Format(Highest, 0)!) : null;

    /// <param name="rows">In the table's types.</param>
    public Dataset Apply(Dataset rows)
    {
        var column = Find(rows.Schema, Column, rows.Name);
        if (Highest is BytesVector text && DateText.TryParse(text[0], false, out _, out _)
            && text[0][..4].ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            throw new LoadException($"{rows.Name}: the watermark {CellText.Quote(text[0])} is text, which does not sort as a date. Load "
                + "that column as a date.");
        }

        return Highest is not { } highest ? rows : new StepDataset(rows, rows.Schema, scope => new BatchStep(batch => scope.Filter(
            batch, row => !batch.Vectors[column].IsNull(row) && ValueOrder.Compare(batch.Vectors[column], row, highest, 0) > 0,
            $"not above the watermark {CellText.Quote(ValueText.Format(highest, 0)!)}")));
    }

    private static int Find(Schema schema, string name, string owner) => DeltaSchema.IndexOf(schema, name) switch
    {
        < 0 => throw new LoadException(
            $"{owner}: there is no watermark column {CellText.Quote(name)}. The columns are {SchemaDifference.List(schema)}."),
        var i when schema[i].Type.IsNested =>
            throw new LoadException($"{owner}: {CellText.Quote(name)} is {schema[i].Type}, which has no order."),
        var i => i,
    };
}
