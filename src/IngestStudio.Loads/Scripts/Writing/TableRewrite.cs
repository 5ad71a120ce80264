using System.Globalization;
using IngestStudio.Delta;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.Writing;

/// <summary>
/// Changes some rows of a table in one commit. The changes are gathered in DuckDB, by row number; then only the files that hold
/// such a row are written anew.
/// </summary>
internal sealed class TableRewrite(ScriptRun run, string operation, CatalogObject table) : IDisposable
{
    private readonly DeltaDataset _rows = new(table.Table!);
    private readonly List<Change> _changes = [];
    private readonly List<LeftOutRows> _leftOut = [];

    private enum Kind
    {
        Inserted,
        Updated,
        Deleted,
    }

    /// <summary>The table with <see cref="TypedColumn.RowNumber"/>. A row has the same number whichever files are skipped.</summary>
    public TableFiles Files() => TableFiles.AsStored(run.Session.Scan(new NumberedRows(_rows)), _rows) with
    {
        Numbering = kept => new NumberedRows(_rows, _rows.Files.Index()
            .IntersectBy(kept.Files.Select(file => file.Path), file => file.Item.Path).Select(file => file.Index).ToHashSet()),
    };

    /// <param name="select">Gives whole rows.</param>
    public void Insert(string select) => Gather(Kind.Inserted, select, []);

    /// <param name="select">Gives the row's number, and then a value for each of the columns.</param>
    public void Update(string select, List<int> columns) => Gather(Kind.Updated, Numbered(select, columns), columns);

    /// <param name="select">Gives the row's number.</param>
    public void Delete(string select) => Gather(Kind.Deleted, Numbered(select, []), []);

    /// <param name="refusesRepeats">Whether it is an error if a row is to be updated twice. If not, one of the updates counts.</param>
    public void Apply(bool refusesRepeats)
    {
        var changing = _changes.FindAll(change => change.Kind != Kind.Inserted);
        var numbers = string.Join(
            " UNION ALL ", changing.Select(change => $"SELECT r, {change.Kind == Kind.Updated} AS updates FROM {change.Table}"));
        if (refusesRepeats && changing.Count > 0
            && Numbers($"SELECT r FROM ({numbers}) GROUP BY r HAVING count(*) > 1 AND bool_or(updates) LIMIT 1") is [_])
        {
            throw new QueryException($"More than one source row matches the same row of {table.Name}, so nothing was changed.");
        }

        var counts = Enum.GetValues<Kind>().Where(kind => _changes.Exists(change => change.Kind == kind)).ToDictionary(kind => kind, Count);
        // Each clause of a MERGE reads the source again.
        var write = new TableWrite(run, operation, table)
        {
            LeftOutBefore = [.. _leftOut.OrderByDescending(file => file.Rejected).DistinctBy(file => file.Path)],
        };
        run.WarnOfLeftOut(write.LeftOutBefore);
        if (counts.Values.Sum() > 0)
        {
            var files = changing.Count == 0
                ? []
                : Numbers($"SELECT DISTINCT r >> {NumberedRows.PlaceBits} FROM ({numbers})").ConvertAll(file => (int)file);
            write.Commit = write.Commit with
            {
                Replaced = [.. files.Select(file => _rows.Files[file])],
                Metrics = counts.ToDictionary(count => operation == "MERGE"
                    ? $"numTargetRows{count.Key}"
                    : $"num{count.Key}Rows", count => count.Value),
            };
            var sql = NewRows(changing, run.Session.Scan(new NumberedRows(_rows, files.ToHashSet())));
            write.FromQuery(cancellation => run.Session.Query.Start(SqlStatement.Generated(sql), cancellation));
        }

        var told = counts.Select(count => $"{ScriptRun.Rows(count.Value)} {$"{count.Key}".ToLowerInvariant()}");
        run.Say($"{string.Join(", ", told)} in {table.Name}.", counts.Values.Sum(), write.RunId);
    }

    public void Dispose() => _changes.ForEach(change => run.Session.Query.Execute($"DROP TABLE IF EXISTS {change.Table}").Dispose());

    /// <summary>An outer join can give rows without a number, which are none of the table's.</summary>
    private static string Numbered(string select, List<int> columns) =>
        $"SELECT * FROM ({select}) AS given({string.Join(", ", columns.Select(i => $"c{i}").Prepend("r"))}) WHERE r IS NOT NULL";

    private void Gather(Kind kind, string select, List<int> columns)
    {
        _changes.Add(new Change(kind, SqlText.Name($"$change{_changes.Count}"), columns));
        using var done = Start($"CREATE OR REPLACE TEMP TABLE {_changes[^1].Table} AS {select}");
        _leftOut.AddRange(done.LeftOut);
    }

    private long Count(Kind kind) => _changes.Where(change => change.Kind == kind)
        .Sum(change => Numbers($"SELECT count({(kind == Kind.Inserted ? "*" : "DISTINCT r")}) FROM {change.Table}")[0]);

    private string NewRows(List<Change> changing, string touched)
    {
        var values = Enumerable.Range(0, _rows.Schema.Count).Select(i => changing.Where(change => change.Columns.Contains(i))
            .Aggregate($"kept.c{i}", (other, change) => $"CASE WHEN {change.Table}.r IS NULL THEN {other} ELSE {change.Table}.c{i} END"));
        var joins = changing.Select(change =>
            $" {(change.Kind == Kind.Deleted ? "ANTI" : "LEFT")} JOIN (SELECT DISTINCT ON (r) * FROM {change.Table}) {change.Table} ON "
                + $"{change.Table}.r = kept.r");
        var inserts = _changes.Where(change => change.Kind == Kind.Inserted).Select(change => $" UNION ALL SELECT * FROM {change.Table}");

        // In their old order, so that the files' statistics stay as telling as they were.
        return $"(SELECT {string.Join(", ", values)} FROM {touched} AS kept({Template.Columns(_rows.Schema.Count)}, "
            + $"r){string.Concat(joins)} "
            + $"ORDER BY kept.r){string.Concat(inserts)}";
    }

    private QueryResult Start(string sql) => run.Session.Query.Start(SqlStatement.Generated(sql), run.Cancellation);

    private List<long> Numbers(string sql)
    {
        using var result = Start(sql);
        var numbers = new List<long>();
        while (result.Next() is { } batch)
        {
            numbers.AddRange(Enumerable.Range(0, batch.RowCount)
                .Select(row => long.Parse(batch.GetText(row, 0)!, CultureInfo.InvariantCulture)));
        }

        return numbers;
    }

    /// <param name="Columns">For an update: the positions of the columns that it sets.</param>
    private sealed record Change(Kind Kind, string Table, List<int> Columns);
}
