using System.Globalization;
using System.Text;
using IngestStudio.Lake;

namespace IngestStudio.Components.Grid;

/// <summary>A grid's cells as text for the screen and for the clipboard.</summary>
internal static class GridText
{
    public const int MaxCopiedChars = 16 << 20;

    private const int MaxShownChars = 300;
    private const int RowsPerRead = 64;

    public static GridWindow Within(IGridSource source, GridWindow window)
    {
        var (row, column) = (Math.Clamp(window.Row, 0, source.RowCount), Math.Clamp(window.Column, 0, source.Columns.Count));
        return new(row, Math.Clamp(window.Rows, 0, source.RowCount - row), column,
            Math.Clamp(window.Columns, 0, source.Columns.Count - column));
    }

    public static GridRow Shorten(GridRow row) => row with { Cells = [.. row.Cells.Select(Shorten)], RawText = Shorten(row.RawText) };

    /// <summary>
    /// One cell exactly as it is; more than one as tab-separated lines that a spreadsheet takes for text, never formulas.
    /// </summary>
    /// <exception cref="StudioException">The selection is too large.</exception>
    public static async Task<string> CopyAsync(IGridSource source, GridWindow window, bool withNames, CancellationToken cancellation)
    {
        window = Within(source, window);
        if (window is { Rows: 1, Columns: 1 } && !withNames && await source.ReadAsync(window, cancellation) is [var only])
            return only.RawText ?? only.Cells[0] ?? "";

        var text = new StringBuilder();
        var names = source.Columns.Skip(window.Column).Take(window.Columns).Select(column => Field(column.Name));
        if (withNames)
            text.AppendJoin('\t', names).Append('\n');
        for (var done = 0; done < window.Rows; done += RowsPerRead)
        {
            var part = window with { Row = window.Row + done, Rows = Math.Min(RowsPerRead, window.Rows - done) };
            foreach (var row in await source.ReadAsync(part, cancellation))
                text.AppendJoin('\t', (row.RawText is null ? row.Cells : [row.RawText]).Select(Field)).Append('\n');
            if (text.Length > MaxCopiedChars)
                throw new SelectionTooLargeException();
        }

        return text.ToString();
    }

    private static string? Shorten(string? text) => text is null ? null : Display.Shorten(text, MaxShownChars);

    private static string Field(string? value)
    {
        value ??= "";
        if (value.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && !double.TryParse(value, CultureInfo.InvariantCulture, out _))
            value = "'" + value;
        return value.AsSpan().ContainsAny("\t\r\n\"") ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : value;
    }

    private sealed class SelectionTooLargeException()
        : StudioException($"Nothing was copied: the selection holds more than {Display.Count(MaxCopiedChars)} characters.");
}
