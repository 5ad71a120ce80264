using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Writes rows as a file format states them, and refuses a value that would not be read back the same.</summary>
internal static class DelimitedExport
{
    /// <summary>Gives the number of rows. The lines before the format's first row hold the columns' names.</summary>
    public static long Write(QueryResult rows, FileLayout layout, Stream output)
    {
        if (rows.Schema.FirstOrDefault(column => column.Type.Kind == TypeKind.Binary) is { } binary)
            throw new QueryException($"The column {binary.Name} is binary, which delimited text cannot hold. Use Parquet.");
        using var text = new StreamWriter(output, bufferSize: 1 << 16, leaveOpen: true);
        for (var line = 1; line < layout.FirstRow; line++)
            WriteLine(i => rows.Schema[i].Name);
        var count = 0L;
        for (; rows.Next() is { } batch; count += batch.RowCount)
        {
            foreach (var row in Enumerable.Range(0, batch.RowCount))
                WriteLine(i => batch.GetText(row, i));
        }
        return count;

        void WriteLine(Func<int, string?> value) =>
            text.Write(string.Join(layout.Delimiter, rows.Schema.Select((column, i) => Field(value(i), column, layout))) is [_, ..] line
                ? $"{line}\n"
                : throw new QueryException(
                    "A row with one empty value would be an empty line, and be lost. Add a column, or use Parquet."));
    }

    private static string? Field(string? value, Column column, FileLayout layout)
    {
        var breaksRow = value is not null
            && (value.Contains(layout.Delimiter, StringComparison.Ordinal) || value.AsSpan().ContainsAny('\r', '\n'));
        return (value, layout.Quote) switch
        {
            (not null, [_, ..] quote) when breaksRow || column.Type.Kind == TypeKind.Text =>
                quote + value.Replace(quote, quote + quote, StringComparison.Ordinal) + quote,
            _ when breaksRow => throw new QueryException(
                $"A value of {column.Name} holds the field terminator or a line end. Give the file format a STRING_DELIMITER."),
            _ => value,
        };
    }
}
