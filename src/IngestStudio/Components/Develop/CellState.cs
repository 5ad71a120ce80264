using IngestStudio.Develop;

namespace IngestStudio.Components.Develop;

/// <summary>A cell of an open notebook, or the one of a script, with what is not stored of it.</summary>
public sealed class CellState(Cell cell)
{
    internal Cell Cell { get; set; } = cell;

    /// <summary>Null while Markdown is shown rendered.</summary>
    internal CodeEditor? Editor { get; set; }

    internal QueryOutput? Output { get; private set; }

    internal bool IsEditing { get; set; } = cell.Text is "";

    internal bool IsQueued { get; set; }

    /// <summary>Set to have the cell take the focus once it is shown.</summary>
    internal bool WantsFocus { get; set; }

    /// <summary>Deletes the files of the output before.</summary>
    internal void Show(QueryOutput? output)
    {
        Output?.Dispose();
        Output = output;
    }
}
