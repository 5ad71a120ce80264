using IngestStudio.Components.Structure;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Components.Grid;

/// <summary>A preview's rows, with the malformed ones marked in their place.</summary>
/// <param name="name">The dataset's name; a finding about any other file says which.</param>
internal sealed class PreviewSource(Preview preview, string name) : IGridSource
{
    public IReadOnlyList<GridColumn> Columns { get; } = [.. preview.Batch.Schema.Select(ColumnOf)];

    internal Preview Preview => preview;

    public int RowCount => preview.Rows.Count;

    /// <summary>Numbers the rows by their line in the file.</summary>
    internal bool ShowsLines { get; init; }

    public long LastNumber => preview.Rows.Select(row => ShowsLines ? row.Line : 0).Append(RowCount).Max();

    public ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        new([.. Enumerable.Range(window.Row, window.Rows).Select(index => Read(preview.Rows[index], window))]);

    internal static GridColumn ColumnOf(Formats.Columns.Column column) =>
        new(column.Name, column.Type.Brief()) { IsNumeric = column.Type.IsNumeric, IsNested = column.Type.IsNested };

    private string Describe(Finding finding)
    {
        var file = finding.File == name ? "" : finding.File[(finding.File.LastIndexOf('/') + 1)..];
        return (file, finding.Line) switch
        {
            ("", 0) => finding.Message,
            (_, 0) => $"{file}: {finding.Message}",
            ("", var line) => $"Line {Display.Count(line)}: {finding.Message}",
            (_, var line) => $"{file}, line {Display.Count(line)}: {finding.Message}",
        };
    }

    private GridRow Read(PreviewRow row, GridWindow window)
    {
        var cells = Enumerable.Range(window.Column, window.Columns).Select(column =>
            row.Row < 0 ? null : preview.Batch.GetText(row.Row, column));
        return new GridRow([.. cells])
        {
            Mark = row.Row < 0 ? RowMark.Error : row.Finding is null ? RowMark.None : RowMark.Warning,
            Number = ShowsLines && row.Line > 0 ? row.Line : null,
            Note = row.Finding is null ? null : Describe(row.Finding),
            RawText = row.Row < 0 ? row.Finding?.RawText ?? "" : null,
        };
    }
}
