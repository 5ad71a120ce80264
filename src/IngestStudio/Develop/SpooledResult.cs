using IngestStudio.Components.Grid;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;

namespace IngestStudio.Develop;

/// <summary>A result set in a temporary Parquet file. A window reads only its own row groups and columns, and none is kept.</summary>
internal sealed class SpooledResult : IGridSource, IDisposable
{
    private readonly string _file;
    private readonly ParquetDataset _rows;

    private SpooledResult(string file, Schema shown)
    {
        var store = new LocalStore(Path.GetDirectoryName(file)!);
        (_file, _rows) = (file, ParquetDataset.Open(new LakeFile(store, store.Find(LakePath.Parse(Path.GetFileName(file)))!)));
        Columns = [.. shown.Select(PreviewSource.ColumnOf)];
    }

    public IReadOnlyList<GridColumn> Columns { get; }

    public int RowCount => (int)_rows.RowCount!.Value;

    public Dataset Dataset => _rows;

    /// <param name="progress">Takes the number of rows so far.</param>
    public static SpooledResult Write(string folder, Schema schema, Func<ColumnBatch?> next, Action<long> progress)
    {
        var file = Path.Join(folder, $"{Guid.NewGuid():N}.parquet");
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

            return new SpooledResult(file, schema);
        }
        catch
        {
            ResultFolder.TryDelete(() => File.Delete(file));
            throw;
        }
    }

    public async ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        await Task.Run(() => Read(window, cancellation), cancellation);

    public void Dispose() => ResultFolder.TryDelete(() => File.Delete(_file));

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

    private List<GridRow> Read(GridWindow window, CancellationToken cancellation)
    {
        var (rows, groups, end) = (new List<GridRow>(), _rows.Footer.RowGroups, window.Row + window.Rows);
        var (first, position) = (0, 0L);
        for (; first < groups.Count && position + groups[first].NumRows <= window.Row; first++)
            position += groups[first].NumRows;
        var columns = Enumerable.Range(0, window.Columns).ToList();
        var context = new ReadContext(_ => { }, cancellation) { BatchRows = (int)Math.Clamp(end - position, 1, 4096) };
        using var reader = _rows.Projecting([.. columns.Select(i => window.Column + i)])(new Slice(0, first, groups.Count, 0), context);
        while (position < end && reader.Next() is { } batch)
        {
            for (var row = (int)Math.Max(0, window.Row - position); row < Math.Min(batch.RowCount, end - position); row++)
                rows.Add(new GridRow([.. columns.Select(column => batch.GetText(row, column))]));
            position += batch.RowCount;
        }

        return rows;
    }
}
