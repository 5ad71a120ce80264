using IngestStudio.Components.Grid;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Develop;

/// <summary>Stored rows for a grid. A window reads only its own row groups and columns, and none is kept.</summary>
/// <param name="dataset">Knows its number of rows, and can read some of its columns.</param>
/// <param name="shown">The columns under the names that the grid shows.</param>
internal abstract class PagedRows(Dataset dataset, Schema shown) : IGridSource, IDisposable
{
    private const int MostBatchRows = 4096;

    public IReadOnlyList<GridColumn> Columns { get; } = [.. shown.Select(PreviewSource.ColumnOf)];

    public int RowCount => (int)Math.Min(dataset.RowCount!.Value, int.MaxValue);

    public Dataset Dataset => dataset;

    public async ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        await Task.Run(() => Read(window, cancellation), cancellation);

    public virtual void Dispose()
    {
    }

    /// <summary>The row groups in order, each with the position of its first row. Those that end before this row may be missing.</summary>
    protected abstract IEnumerable<(Slice Slice, long First, long Rows)> GroupsFrom(long row, CancellationToken cancellation);

    private List<GridRow> Read(GridWindow window, CancellationToken cancellation)
    {
        var (rows, end) = (new List<GridRow>(), (long)window.Row + window.Rows);
        var read = dataset.Projecting([.. Enumerable.Range(window.Column, window.Columns)])!;
        var groups = GroupsFrom(window.Row, cancellation).SkipWhile(group => group.First + group.Rows <= window.Row);
        foreach (var (slice, first, _) in groups.TakeWhile(group => group.First < end))
        {
            using var reader = read(
                slice, new ReadContext(_ => { }, cancellation) { BatchRows = (int)Math.Min(end - first, MostBatchRows) });
            for (var position = first; position < end && reader.Next() is { } batch; position += batch.RowCount)
            {
                for (var row = (int)Math.Max(0, window.Row - position); row < Math.Min(batch.RowCount, end - position); row++)
                    rows.Add(new GridRow([.. Enumerable.Range(0, window.Columns).Select(column => batch.GetText(row, column))]));
            }
        }
        return rows;
    }
}
