using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;
using IngestStudio.Loads.Steps;

namespace IngestStudio.Loads.Streams;

/// <summary>
/// A batch's rows with the columns that its stream has had so far: text is parsed into their types, and those that it lacks are null.
/// New ones are added, rescued or refused.
/// </summary>
internal sealed class KnownColumns : WrappedDataset
{
    private readonly Basis _basis;

    private KnownColumns(Basis basis, Dataset output, Schema columns)
        : base(output, output.Schema) => (_basis, Columns) = (basis, columns);

    /// <summary>What the stream knows once this batch is in.</summary>
    public Schema Columns { get; }

    internal override TextSettings? Settings => _basis.Rows.Settings;

    internal override Setting<string>? Sheet => _basis.Rows.Sheet;

    internal override Setting<string>? RowTag => _basis.Rows.RowTag;

    /// <param name="known">Null for a stream's first batch.</param>
    /// <exception cref="NewColumnException">There is a new column, and the policy is to fail.</exception>
    public static KnownColumns Of(Dataset rows, Schema? known, NewColumnPolicy policy) => Of(new Basis(rows, known, policy, Schema.Empty));

    internal override SliceReader Read(Slice slice, ReadContext context) => Source.Read(slice, context);

    internal override Dataset Settle(ScanOptions scan) => Of(_basis with { Rows = _basis.Rows.Settle(scan) });

    internal override Dataset ReadAs(Schema types, bool declared) =>
        Of(_basis with { Rows = _basis.Rows.ReadAs(types, declared), Imposed = new Schema(_basis.Imposed.Concat(types)) });

    private static KnownColumns Of(Basis basis)
    {
        var rescues = basis.Policy == NewColumnPolicy.Rescue;
        var rows = basis.Known is null ? basis.Rows : InKnownTerms(basis.Rows, basis.Known);
        var known = basis.Known ?? new Schema(rows.Schema.Where(column => !rescues || column.Name != RescuedData.Column));
        var matches = TypeUnion.Match(rows.Schema, known);
        var added = Enumerable.Range(0, rows.Schema.Count).Except(matches).ToList();
        var grown = TableFit.WithNewFields(known, rows.Schema);
        if (basis.Policy == NewColumnPolicy.Fail
            && added.Select(i => rows.Schema[i]).Concat(grown.Where((column, i) => column != known[i])).ToList() is [_, ..] unknown)
        {
            throw new NewColumnException(rows.Name, unknown);
        }

        var after = new Schema((rescues ? known : grown.Concat(added.Select(i => rows.Schema[i]))).Select(Nullable));
        int[] sources = rescues ? matches : [.. matches, .. added];
        var output = new Schema(after.Select((column, i) => sources[i] < 0
            ? basis.Imposed.IndexOf(column.Name) is >= 0 and var imposed ? column with { Type = basis.Imposed[imposed].Type } : column
            : rows.Schema[sources[i]] is var own && own.Type.IsNested && i < grown.Count && TypeUnion.Widens(own.Type, grown[i].Type)
                ? column
                : own with { Name = column.Name }));
        return new KnownColumns(
            basis, rescues ? RescuedData.Project(rows, output, sources) : ColumnSteps.Project(rows, output, sources), after);

        static Column Nullable(Column column) => new(column.Name, column.Type);
    }

    /// <summary>With the known types, and the known names for columns that a table could not tell from them, such as Order Id.</summary>
    private static Dataset InKnownTerms(Dataset rows, Schema known)
    {
        var exact = TypeUnion.Match(known, rows.Schema);
        var stored = TypeUnion.Match(DeltaSchema.Storable(known), DeltaSchema.Storable(rows.Schema));
        int[] matches = [.. exact.Zip(stored, (first, second) => first >= 0 || exact.Contains(second) ? first : second)];
        var types = rows.Schema.Zip(matches).Where(pair => pair.Second >= 0)
            .Select(pair => known[pair.Second] with { Name = pair.First.Name, KeepsCodes = true });
        var typed = rows.ReadAs(new Schema(types), declared: true);
        var names = rows.Schema.Zip(matches).Where((pair, i) => pair.Second != exact[i])
            .ToDictionary(pair => pair.First.Name, pair => known[pair.Second].Name);
        return ColumnSteps.Relabel(
            typed, new Schema(typed.Schema.Select(column => column with { Name = names.GetValueOrDefault(column.Name, column.Name) })));
    }

    /// <param name="Imposed">The types that steps or the table have asked for, which go before the stream's own.</param>
    private sealed record Basis(Dataset Rows, Schema? Known, NewColumnPolicy Policy, Schema Imposed);
}

internal sealed class NewColumnException(string source, IReadOnlyList<Column> columns) : StudioException(
    $"{source} brings {SchemaDifference.List(columns)}, which the load has not had before, or not with these fields. Mend the source, "
        + "or let the load add or rescue new columns (--new-columns).")
{
    public IReadOnlyList<Column> Columns => columns;
}
