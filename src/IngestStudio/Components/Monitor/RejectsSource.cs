using IngestStudio.Components.Common;
using IngestStudio.Components.Grid;
using IngestStudio.Loads;

namespace IngestStudio.Components.Monitor;

/// <summary>The first quarantined rows of a run, for the grid.</summary>
internal sealed class RejectsSource : IGridSource
{
    private const int MaxRows = 10_000;
    private const int MaxCharacters = 8 << 20;

    private readonly List<RejectedRow> _rows = [];

    public RejectsSource(IEnumerable<RejectedRow> rows)
    {
        var characters = 0L;
        foreach (var row in rows.Take(MaxRows).TakeWhile(_ => characters < MaxCharacters))
        {
            _rows.Add(row);
            characters += row.RawText.Length;
        }

        Files = [.. _rows.CountBy(row => row.File)];
    }

    public IReadOnlyList<RejectedRow> Rows => _rows;

    /// <summary>The files that the rows came from, each with its number of rows.</summary>
    public IReadOnlyList<KeyValuePair<string, int>> Files { get; }

    public IReadOnlyList<GridColumn> Columns { get; } =
        [new("File"), new("Line") { IsNumeric = true }, new("Reason"), new("Raw text") { Width = 720 }];

    public int RowCount => _rows.Count;

    public ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        new([.. _rows.Skip(window.Row).Take(window.Rows)
            .Select(row => new GridRow([.. CellsOf(row).Skip(window.Column).Take(window.Columns)]))]);

    private static string?[] CellsOf(RejectedRow row) => [row.File, row.Line > 0 ? Display.Count(row.Line) : null, row.Reason, row.RawText];
}
