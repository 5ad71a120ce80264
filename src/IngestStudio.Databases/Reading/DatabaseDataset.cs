using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases.Reading;

/// <summary>A table or a query as one slice. Every read asks the server anew.</summary>
internal sealed class DatabaseDataset : Dataset
{
    private const int SampleRows = Preview.DefaultRows + 1;

    private DatabaseDataset(
        Database database, Selection selection, IReadOnlyList<SourceColumn> stored, IReadOnlyList<SourceColumn> columns, Finding[] findings)
    {
        (Database, Selection, Stored, Columns, Findings) = (database, selection, stored, columns, findings);
        var names = HeaderNames.ForSchema([.. columns.Select(column => column.Name)], columns.Count);
        Schema = new Schema(columns.Select((column, i) => new Column(names[i], column.Type, column.IsNullable)));
    }

    internal override string Name => new DatabaseAddress(Database.Name, Selection.Table).ToString();

    internal override string Format => "database";

    internal override Schema Schema { get; }

    /// <summary>Not known, so progress is in rows alone.</summary>
    internal override long Bytes => 0;

    internal override IReadOnlyList<Finding> Findings { get; }

    public Database Database { get; }

    public Selection Selection { get; }

    /// <summary>The columns as the server declares them.</summary>
    public IReadOnlyList<SourceColumn> Stored { get; }

    /// <summary>The columns as they are read.</summary>
    public IReadOnlyList<SourceColumn> Columns { get; }

    /// <summary>Reads the first rows, for the types that depend on the values.</summary>
    /// <exception cref="Lake.StudioException">The server refuses, or there is not exactly one of table and query.</exception>
    public static DatabaseDataset Open(
        Database database, DatabaseTable? table, string? query = null, CancellationToken cancellation = default)
    {
        if ((table is null) == string.IsNullOrWhiteSpace(query))
            throw new OptionException($"Name either a table, as in db:{database.Name}/schema.table, or db:{database.Name} and a query.");
        var selection = table is null ? Selection.OfQuery(query!, database.Dialect) : new Selection(table, null);
        using var rows = new RowStream(database, selection, SampleRows, cancellation);
        return new DatabaseDataset(database, selection, rows.Columns, rows.Columns, []).Survey(rows, new ScanMeter());
    }

    /// <summary>
    /// Has the server leave out the rows up to a value, where it orders the column as we do: numbers, dates and times.
    /// The caller still filters what arrives.
    /// </summary>
    public DatabaseDataset Above(string column, string value)
    {
        var i = Schema.IndexOf(column);
        if (i < 0 || Stored[i].Type is { IsNumeric: false, IsTemporal: false })
            return this;

        // The value comes from another table, whose type may be wider.
        var bound = ColumnVector.Create(Columns[i].Type == DataType.Text ? Stored[i].Type : Columns[i].Type);
        return new ValueAppender(bound).TryAppend(value) && ValueText.Format(bound, 0) is { } text
            ? new(Database, Selection with { Above = new(Stored[i].Name, bound.Type, text) }, Stored, Columns, [.. Findings])
            : this;
    }

    public RowStream Stream(int? limit, CancellationToken cancellation)
    {
        var rows = new RowStream(Database, Selection, limit, cancellation);
        if (rows.Columns.Select(column => (column.Name, column.Type)).SequenceEqual(Stored.Select(column => (column.Name, column.Type))))
            return rows;
        rows.Dispose();
        throw new DatabaseException($"{Name}: its columns changed while it was read. Try again.") { MayPass = true };
    }

    internal override IEnumerable<Slice> Plan(long sliceBytes) => [new Slice(0, 0, 0, 0)];

    internal override SliceReader Read(Slice slice, ReadContext context) => new DatabaseSliceReader(this, context);

    internal override Dataset Settle(ScanOptions scan)
    {
        using var rows = Stream(null, scan.Cancellation);
        var settled = Survey(rows, scan.Meter);

        // The rows may change again before the next read, which has no second chance to widen.
        return settled.ReadAs(settled.Schema, declared: true);
    }

    internal override Dataset ReadAs(Schema types, bool declared)
    {
        var columns = Columns.Select((column, i) => types.IndexOf(Schema[i].Name) is >= 0 and var at && CanRead(Stored[i], types[at].Type)
            ? column with { Type = types[at].Type, IsDeclared = declared, IsNullable = types[at].IsNullable || !declared }
            : column).ToArray();
        var stillTrue = Findings.Where(finding => columns.Any(column => column.Name == finding.Column && column.ItemType == DataType.Text));
        return new DatabaseDataset(Database, Selection, Stored, columns, [.. stillTrue]);
    }

    private static bool CanRead(SourceColumn column, DataType type) => type.Kind switch
    {
        TypeKind.Array => column.Type.Kind == TypeKind.Array && CanRead(column with { Type = column.ItemType }, type.Children[0].Type),
        TypeKind.Binary => column.Type == DataType.Binary,
        _ => type == DataType.Text || !(type.IsNested || column.Type.IsNested),
    };

    private DatabaseDataset Survey(RowStream rows, ScanMeter meter)
    {
        var surveys = Columns.Select(column => new ColumnSurvey(column)).ToArray();
        while (rows.Read())
        {
            for (var i = 0; i < surveys.Length; i++)
                surveys[i].See(rows.Values[i]);
            meter.Add(0, 1, 0);
        }

        var remarks = surveys.Where(survey => survey.Remark is not null)
            .Select(survey =>
                new Finding(FindingKind.WrongType, FindingEffect.Noted, Name, survey.Remark!) { Column = survey.Result.Name });
        return new DatabaseDataset(Database, Selection, Stored, [.. surveys.Select(survey => survey.Result)], [.. Findings, .. remarks]);
    }
}
