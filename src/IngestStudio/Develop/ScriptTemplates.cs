using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Reading;

namespace IngestStudio.Develop;

internal enum Template
{
    SelectTop,
    ExternalTable,
    BulkLoad,
    Notebook,
}

/// <summary>
/// The scripts of the file menu: Synapse's T-SQL where it can describe the data, else the duckdb dialect, which reads as a preview does.
/// What they create has a name that is free, so they run as they are. Calls block.
/// </summary>
internal sealed class ScriptTemplates(StudioLake lake, Warehouse catalog, ReadRules rules)
{
    private const int LongestName = 60;

    /// <param name="preferred">For a table. A view is read in the dialect that it was written in.</param>
    public static Cell Select(CatalogObject found, long rows, CellLanguage preferred) =>
        (found.Kind == ObjectKind.Table ? preferred == CellLanguage.TSql : found.Definition.Dialect != SqlDialect.DuckDb)
        ? new Cell(CellLanguage.TSql, $"SELECT TOP {rows} *\nFROM {SqlNames.Quote(found.Name, CellLanguage.TSql)};\n")
        : new Cell(CellLanguage.DuckDb, $"SELECT *\nFROM {SqlNames.Quote(found.Name, CellLanguage.DuckDb)}\nLIMIT {rows};\n");

    public static Document Notebook(string title, params Cell[] cells) => new(IsNotebook: true,
    [
        new Cell(CellLanguage.Markdown, "# " + string.Concat(title.Select(c => @"\`*_[]<&~#^+=".Contains(c) ? $"\\{c}" : $"{c}"))),
        .. cells,
    ]);

    /// <param name="chosen">What the user has set in a preview.</param>
    public Document For(LakeEntry entry, ReadOptions chosen, Template template, CancellationToken cancellation = default)
    {
        var location = new LakeLocation(lake.Store, entry.Path);
        var dataset = Delta.LakeData.Open(location, rules.Attach(chosen), cancellation);
        var isRepaired = chosen.Recipe is not null
            || rules.ApplyingTo(entry.Path, cancellation).Any(choice => choice.Options.Recipe is not null);
        var version = chosen is { Version: null, AsOf: null } ? null : (dataset as Delta.DeltaDataset)?.Snapshot.Version;
        var synapse = !isRepaired && version is null && FileShape.Of(dataset, cancellation) is { } shape
            ? new SynapseScripts(entry, shape)
            : null;
        var from = version is null ? SqlText.Literal($"{entry.Path}") : $"delta.`{entry.Path}` VERSION AS OF {version}";
        var hasUnsaved = chosen with { Version = null, AsOf = null } != ReadOptions.Detect;
        var note = hasUnsaved ? "-- Only saved choices apply here, not the unsaved settings of the preview.\n" : "";

        var stem = Stem(entry);
        var name = Free(stem, each => catalog.Find(new TableName(TableName.DefaultSchema, each), cancellation) is null);
        var table = $"{TableName.DefaultSchema}.{SqlNames.Quote(name, CellLanguage.TSql)}";
        var tsql = template switch
        {
            Template.ExternalTable => synapse?.ExternalTable(
                table,
                Free($"{stem}_source", each => catalog.FindExternal<DataSource>(each) is null),
                Free($"{stem}_format", each => catalog.FindExternal<FileFormat>(each) is null)),
            Template.BulkLoad => synapse?.BulkLoad(table),
            Template.SelectTop => synapse?.SelectTop(),
            _ => hasUnsaved ? synapse?.SelectTop() : null,
        };
        table = SqlNames.Quote(new TableName(TableName.DefaultSchema, name), CellLanguage.DuckDb);
        var cell = tsql is not null ? new Cell(CellLanguage.TSql, tsql) : new Cell(CellLanguage.DuckDb, note + template switch
        {
            Template.ExternalTable => "-- An external file format cannot describe this data, so a view stands in for the table.\n"
                + $"CREATE VIEW {table} AS\nSELECT * FROM {from};\n\nSELECT * FROM {table} LIMIT 100;\n",
            Template.BulkLoad => $"CREATE TABLE {table} AS\nSELECT * FROM {from};\n\nSELECT * FROM {table} LIMIT 100;\n",
            _ => $"SELECT *\nFROM {from}\nLIMIT 100;\n",
        });
        return template == Template.Notebook
            ? Notebook(entry.Path.Name, cell with { Text = cell.Text.TrimEnd() })
            : new Document(IsNotebook: false, [cell]);
    }

    private static string Stem(LakeEntry entry)
    {
        var plain = string.Concat(entry.Path.Name.Split('.')[0].Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '));
        var stem = string.Join('_', plain.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return stem is "" ? "data" : char.IsAsciiDigit(stem[0]) ? $"data_{stem}" : stem;
    }

    private static string Free(string name, Func<string, bool> isFree) =>
        Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}_{number}").Prepend(name).First(isFree);
}
