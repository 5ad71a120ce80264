using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Reads an external table's files as they are now.</summary>
internal sealed class ExternalTable(TSqlContext context, CatalogObject table)
{
    private readonly ExternalFiles _files = table.Definition.Files!;
    private readonly List<TableColumn> _columns = [.. table.Columns.Select(TableColumn.Of)];

    public TableSql Rows()
    {
        var location = context.Run.Session.Resolve(_files.Location);
        return _files.Layout.Type switch
        {
            FileType.Csv => Declared(Text(StatedFiles.Find([location], _files.IsHadoop))),
            FileType.Parquet =>
                Typed(StatedFiles.Open(StatedFiles.Find([location], _files.IsHadoop), FileRows.Stated(_files.Layout), null)),
            _ => Typed(new DeltaDataset(DeltaTable.Load(location, null, context.Run.Cancellation))),
        };
    }

    private static TypedSql? TypeDefault(SqlType type) =>
        type.IsNumber ? SystemFunctions.Number(0) : type.IsText ? TSqlContext.Text("") : type.IsTemporal
            ? TSqlContext.Text("1900-01-01") : null;

    private TableSql Declared(string from) => new(from, [.. _columns.Select(column => new TypedColumn(column.Name, column.Type))]);

    private string Text(IReadOnlyList<LakeFile> files)
    {
        var columns = _columns.Select(
            (column, i) => new FileColumn(column, i + 1, _files.Layout.UsesTypeDefaults ? TypeDefault(column.Type) : null));
        var rows = new FileRows(files, _files.Layout, [.. columns], rejectsRows: true);
        var keep = _files.RejectedRowLocation is { } folder ? context.KeepRejected(folder, null) : null;
        var share = _files.RejectShare is var (percent, sample) ? new ToleratedShare(percent, sample) : null;
        return context.Scan(
            new ToleratedRows(rows.Rows, share is null ? _files.RejectValue : long.MaxValue, "REJECT_VALUE", keep) { Share = share });
    }

    /// <summary>Only the columns that a query uses are read and converted.</summary>
    private TableSql Typed(Dataset rows)
    {
        var scan = context.Scan(rows);
        var file = TableSql.Of(scan, rows.Schema);
        var byPosition = _files.IsHadoop && _columns.Exists(column => rows.Schema.IndexOf(column.Name) < 0);
        if (byPosition && _columns.Count != rows.Schema.Count)
        {
            throw new CatalogException(
                $"{table.Name} has {_columns.Count} columns, but {rows.Name} has {rows.Schema.Count}, under other names.");
        }

        var sources = _columns.Select((column, i) => byPosition ? i : rows.Schema.IndexOf(column.Name)).ToList();
        var values = _columns.Select((column, i) => column.Assign(sources[i] is >= 0 and var source
            ? Conversions.FromStored($"c{source}", file.Columns[source].Type)
            : new TypedSql("NULL", SqlType.Null)));
        var from = $"(SELECT {Template.SelectList(values)} FROM {file.From} AS given({Template.Columns(rows.Schema.Count)}))";
        return Declared(from) with { Files = new TableFiles(scan, rows, sources) };
    }
}
