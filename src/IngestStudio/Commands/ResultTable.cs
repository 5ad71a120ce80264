using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Commands;

/// <summary>Prints all rows of a result in columns, as wide as its first batch needs. No value is cut.</summary>
internal static class ResultTable
{
    private const int WidestPadding = 60;

    public static void Print(ResultSet result)
    {
        var (schema, batch, rows) = (result.Schema, result.Next(), 0L);
        var widths = new int[schema.Count];
        for (var i = 0; i < widths.Length; i++)
        {
            widths[i] = schema[i].Name.Length;
            for (var row = 0; row < batch?.RowCount; row++)
                widths[i] = Math.Max(widths[i], Cell(batch, row, i).Length);
            widths[i] = Math.Min(widths[i], WidestPadding);
        }

        string Line(Func<int, string> cell)
        {
            var cells = new string[widths.Length];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = schema[i].Type.IsNumeric ? cell(i).PadLeft(widths[i]) : cell(i).PadRight(widths[i]);
            return string.Join("  ", cells).TrimEnd();
        }

        Output.Line(Line(i => schema[i].Name));
        Output.Line(Line(i => new string('-', widths[i])));
        for (; batch is not null; batch = result.Next())
        {
            var lines = new string[batch.RowCount];
            for (var row = 0; row < lines.Length; row++)
                lines[row] = Line(i => Cell(batch, row, i));
            Output.Line(string.Join('\n', lines));
            rows += batch.RowCount;
        }

        Output.Line($"({ScriptRun.Rows(rows)})");
    }

    private static string Cell(ColumnBatch batch, int row, int column)
    {
        var text = batch.GetText(row, column) ?? "NULL";
        return batch.Schema[column].Type.IsNumeric ? text : text.ReplaceLineEndings(@"\n").Replace("\t", @"\t", StringComparison.Ordinal);
    }
}
