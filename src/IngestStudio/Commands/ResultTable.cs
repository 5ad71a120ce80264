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
        var widths = schema.Select((column, i) => Math.Min(
            WidestPadding, Enumerable.Range(0, batch?.RowCount ?? 0).Select(row => Cell(batch!, row, i).Length).Append(column.Name.Length)
                .Max())).ToArray();
        string Line(Func<int, string> cell) => string.Join(
            "  ", widths.Select((width, i) => schema[i].Type.IsNumeric ? cell(i).PadLeft(width) : cell(i).PadRight(width))).TrimEnd();

        Output.Line(Line(i => schema[i].Name));
        Output.Line(Line(i => new string('-', widths[i])));
        for (; batch is not null; batch = result.Next())
        {
            Output.Line(string.Join('\n', Enumerable.Range(0, batch.RowCount).Select(row => Line(i => Cell(batch, row, i)))));
            rows += batch.RowCount;
        }

        Output.Line($"({ScriptRun.Rows(rows)})");
    }

    private static string Cell(ColumnBatch batch, int row, int column) =>
        batch.GetText(row, column)?.ReplaceLineEndings(@"\n").Replace("\t", @"\t", StringComparison.Ordinal) ?? "NULL";
}
