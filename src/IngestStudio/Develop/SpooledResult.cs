using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;

namespace IngestStudio.Develop;

/// <summary>A result set in a temporary Parquet file.</summary>
internal sealed class SpooledResult(string file, ParquetDataset rows, Schema shown) : PagedRows(rows, shown)
{
    /// <param name="progress">Takes the number of rows so far.</param>
    public static SpooledResult Write(string folder, Schema schema, Func<ColumnBatch?> next, Action<long> progress)
    {
        var name = $"{Guid.NewGuid():N}.parquet";
        var file = Path.Join(folder, name);
        try
        {
            using (var stream = File.Create(file))
            {
                var writer = new ParquetFileWriter(stream, Storable(schema));
                while (next() is { } batch)
                {
                    writer.WriteRowGroup(batch);
                    progress(writer.RowCount);
                }

                writer.Finish();
            }

            var store = new LocalStore(folder);
            return new SpooledResult(file, ParquetDataset.Open(new LakeFile(store, store.Find(LakePath.Parse(name))!)), schema);
        }
        catch
        {
            ResultFolder.TryDelete(() => File.Delete(file));
            throw;
        }
    }

    public override void Dispose()
    {
        ResultFolder.TryDelete(() => File.Delete(file));
        base.Dispose();
    }

    protected override IEnumerable<(Slice Slice, long First, long Rows)> GroupsFrom(long row, CancellationToken cancellation)
    {
        var first = 0L;
        foreach (var (i, count) in rows.GroupRows.Index())
        {
            yield return (new Slice(0, i, i + 1, 0), first, count);
            first += count;
        }
    }

    /// <summary>T-SQL lets columns have the same name or none. Files and charts do not.</summary>
    private static Schema Storable(Schema schema)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return new Schema(schema.Select((column, i) =>
        {
            var name = column.Name is "" ? $"C{i + 1}" : column.Name;
            return new Column(Enumerable.Range(2, schema.Count).Select(n => $"{name}_{n}").Prepend(name).First(taken.Add), column.Type);
        }));
    }
}
