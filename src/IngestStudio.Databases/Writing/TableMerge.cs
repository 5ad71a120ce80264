using System.Data.Common;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Writing;

/// <summary>Copies the rows into a temporary table, then updates those of the table that have their keys and inserts the rest.</summary>
internal sealed class TableMerge(TableWriter writer, TableWrite write)
{
    private const int ExamplesShown = 5;

    private readonly string _table = writer.Dialect.Quote(write.Table);
    private readonly string[] _key = [.. write.Key.Select(writer.Dialect.Quote)];
    private readonly string[] _columns = [.. write.Columns.Select(column => writer.Dialect.Quote(column.Name))];

    public string CreateStage => writer.CreateStage(_table, string.Join(", ", _columns));

    public string FindRepeatedKeys =>
        $"SELECT {string.Join(", ", _key)} FROM {writer.Stage} GROUP BY {string.Join(", ", _key)} HAVING COUNT(*) > 1 "
        + $"ORDER BY 1 OFFSET 0 ROWS FETCH NEXT {ExamplesShown} ROWS ONLY";

    public WrittenRows Run(Session session, IReadOnlyList<DbColumn> targets, IEnumerable<ColumnBatch> batches)
    {
        var hasNullKeys = false;
        session.Execute(CreateStage);
        session.Guard(() => writer.Copy(session, writer.Stage, targets, batches.Select(batch =>
        {
            hasNullKeys |= write.Key.Any(name => batch.Vectors[write.Columns.IndexOf(name)].NullCount > 0);
            return batch;
        })));
        RefuseRepeatedKeys(session);

        var (inserted, updated) = (0L, 0L);
        foreach (var nullKeys in hasNullKeys ? [false, true] : new[] { false })
        {
            updated += session.Execute(Update(nullKeys));
            inserted += session.Execute(Insert(nullKeys, targets.Any(column => column.IsIdentity == true)));
        }

        return new WrittenRows(inserted, updated);
    }

    /// <param name="nullKeys">Rows with a null in the key go apart, because no server can join by hash where null matches null.</param>
    public string Update(bool nullKeys)
    {
        var changed = _columns.Except(_key).DefaultIfEmpty(_key[0]).Select(column => $"{column} = s.{column}");
        return writer.Update(_table, string.Join(", ", changed), $"{Share(nullKeys)} AND {Match(nullKeys)}");
    }

    public string Insert(bool nullKeys, bool hasIdentity) => writer.Insert(
        _table,
        string.Join(", ", _columns),
        $"SELECT {string.Join(", ", _columns)} FROM {writer.Stage} AS s WHERE {Share(nullKeys)} "
            + $"AND NOT EXISTS (SELECT 1 FROM {_table} AS t WHERE {Match(nullKeys)})",
        hasIdentity);

    private string Share(bool nullKeys) => $"{(nullKeys ? "" : "NOT ")}({string.Join(" OR ", _key.Select(key => $"s.{key} IS NULL"))})";

    private string Match(bool nullKeys) => string.Join(
        " AND ", _key.Select(key => nullKeys ? $"(t.{key} = s.{key} OR (t.{key} IS NULL AND s.{key} IS NULL))" : $"t.{key} = s.{key}"));

    private void RefuseRepeatedKeys(Session session)
    {
        using var rows = session.Stream(FindRepeatedKeys);
        var examples = new List<string>();
        while (session.Guard(rows.Read))
        {
            examples.Add(string.Join(
                ", ", write.Key.Select((name, i) => $"{name} = {(rows.IsDBNull(i) ? "null" : ValueAppender.Spell(rows.GetValue(i)))}")));
        }

        if (examples.Count > 0)
            throw new DatabaseException($"{session.Place}: the source has several rows for one key: {string.Join("; ", examples)}.");
    }
}
