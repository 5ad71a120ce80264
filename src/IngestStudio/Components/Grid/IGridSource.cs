namespace IngestStudio.Components.Grid;

/// <summary>Rows for a grid, which asks only for what is in view. To show other rows, give it another source.</summary>
public interface IGridSource
{
    IReadOnlyList<GridColumn> Columns { get; }

    int RowCount { get; }

    /// <summary>The highest number in the gutter, which sets its width.</summary>
    long LastNumber => RowCount;

    /// <summary>The window lies within the source. Each row has one cell for each of the window's columns.</summary>
    ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation);
}

public sealed record GridWindow(int Row, int Rows, int Column, int Columns);

/// <param name="Type">Shown under the name.</param>
public sealed record GridColumn(string Name, string? Type = null)
{
    /// <summary>In pixels. Without one, the column fits its first rows.</summary>
    public int? Width { get; init; }

    /// <summary>Takes the width that the other columns leave.</summary>
    public bool Fills { get; init; }

    public bool IsNumeric { get; init; }

    /// <summary>Its cells are rows as a file has them.</summary>
    public bool IsRaw { get; init; }

    /// <summary>Its cells are JSON, and open as a tree beside the grid.</summary>
    public bool IsNested { get; init; }
}

/// <param name="Cells">Null is a null, which the grid tells apart from empty text.</param>
public sealed record GridRow(IReadOnlyList<string?> Cells)
{
    public RowMark Mark { get; init; }

    /// <summary>Shown in the gutter in place of the row's position.</summary>
    public long? Number { get; init; }

    /// <summary>Why the row is marked.</summary>
    public string? Note { get; init; }

    /// <summary>Shown across all columns in place of the cells, for a row that could not be split into them.</summary>
    public string? RawText { get; init; }

    /// <summary>In a list: where the row leads.</summary>
    public string? Link { get; init; }

    /// <summary>In a list: a key of the grid's icons.</summary>
    public string? Icon { get; init; }
}

public enum RowMark
{
    None,
    Warning,
    Error,
}

public sealed record GridSort(int Column, bool IsDescending);
