namespace IngestStudio.Components.Grid;

/// <summary>Items that are in memory, one to a row.</summary>
internal sealed class ListSource<T>(IReadOnlyList<T> items, params (GridColumn Column, Func<T, string?> Text)[] columns) : IGridSource
{
    public IReadOnlyList<GridColumn> Columns { get; } = [.. columns.Select(column => column.Column)];

    public int RowCount => items.Count;

    /// <summary>Where an item's row leads.</summary>
    public Func<T, string>? Link { get; init; }

    public ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        new([.. items.Skip(window.Row).Take(window.Rows).Select(item =>
            new GridRow([.. columns.Skip(window.Column).Take(window.Columns).Select(column => column.Text(item))])
            {
                Link = Link?.Invoke(item),
            })]);
}
