using System.Text;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Develop;

/// <summary>T-SQL for lake data, with its options spelled out. A script is null where its statement lacks a needed option.</summary>
internal sealed class SynapseScripts(LakeEntry entry, FileShape shape)
{
    private const int LastFirstRowOfAFormat = 15;

    private bool HasOwnTerminator => shape.Text is { RowTerminator.Value: not ("" or "\n" or "\r\n" or "\r") };

    private string Everything => entry.IsFolder && shape.Format != "DELTA" ? "/**" : "";

    /// <summary>As COPY INTO and file formats name it; null for an encoding that they do not have.</summary>
    private string? Encoding => shape.Text?.Encoding.Value.ToLowerInvariant() switch
    {
        null or "utf-8" or "ascii" or "us-ascii" => "UTF8",
        "utf-16" or "utf-16le" => "UTF16",
        _ => null,
    };

    private int FirstDataRow => shape.Text is { } text ? text.SkipRows.Value + (text.HasHeader.Value ? 2 : 1) : 1;

    public string SelectTop() => $"SELECT TOP 100 *\nFROM {OpenRowset()};\n";

    public string ExternalTable(string table, string source, string format)
    {
        var select = $"\nGO\n\nSELECT TOP 100 * FROM {table};\n";
        if (shape.Columns is null || HasOwnTerminator || Encoding is null || FirstDataRow > LastFirstRowOfAFormat
            || entry.Path.Segments.Count < 2 || $"{entry.Path}".Contains('%'))
        {
            return "-- An external file format cannot describe this data, so a view stands in for the table.\n"
                + $"CREATE VIEW {table} AS\nSELECT *\nFROM {OpenRowset()};{select}";
        }

        var layout = shape.Text is not { } text ? $"FORMAT_TYPE = {shape.Format}" : "FORMAT_TYPE = DELIMITEDTEXT,\n    FORMAT_OPTIONS ("
            + $"FIELD_TERMINATOR = {Mark(text.Delimiter.Value)}, "
            + (text.Quote.Value is "" ? "" : $"STRING_DELIMITER = {Mark(text.Quote.Value)}, ")
            + $"FIRST_ROW = {FirstDataRow}, ENCODING = '{Encoding}')";
        var location = SqlText.Literal(string.Join('/', entry.Path.Segments.Skip(1)) + Everything);
        return $"CREATE EXTERNAL DATA SOURCE {source} WITH (LOCATION = {SqlText.Literal(entry.Path.Segments[0])});\n\n"
            + $"CREATE EXTERNAL FILE FORMAT {format} WITH {List([layout])};\n\n"
            + $"CREATE EXTERNAL TABLE {table} {ColumnList()}\n"
            + $"WITH {List([$"LOCATION = {location}", $"DATA_SOURCE = {source}", $"FILE_FORMAT = {format}"])};{select}";
    }

    public string? BulkLoad(string table)
    {
        if (shape.Columns is null || shape.Format == "DELTA" || Encoding is null)
            return null;
        string[] options = shape.Text is not { } text ? ["FILE_TYPE = 'PARQUET'"]
            : ["FILE_TYPE = 'CSV'", .. Marks(text), $"FIRSTROW = {FirstDataRow}", $"ENCODING = '{Encoding}'", "MAXERRORS = 0"];
        return $"CREATE TABLE {table} {ColumnList()};\nGO\n\n"
            + $"COPY INTO {table}\nFROM {SqlText.Literal($"{entry.Path}")}\nWITH {List(options)};\nGO\n\nSELECT TOP 100 * FROM {table};\n";
    }

    private static string List(IEnumerable<string> items) => $"(\n    {string.Join(",\n    ", items)}\n)";

    /// <summary>In hex where the characters cannot be seen, or would be taken for an escape.</summary>
    private static string Mark(string mark) => mark == "\t" ? @"'\t'"
        : mark.Any(c => char.IsControl(c) || c == '\\') || mark.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? $"'0x{Convert.ToHexString(System.Text.Encoding.UTF8.GetBytes(mark))}'"
        : SqlText.Literal(mark);

    private IEnumerable<string> Marks(TextSettings text)
    {
        yield return $"FIELDTERMINATOR = {Mark(text.Delimiter.Value)}";
        if (HasOwnTerminator || text.RowTerminator.Value is "\n" or "\r")
            yield return $"ROWTERMINATOR = {Mark(text.RowTerminator.Value)}";

        // A quote cannot be switched off, only set to a character that does not occur.
        yield return $"FIELDQUOTE = {Mark(text.Quote.Value is "" ? "\v" : text.Quote.Value)}";
    }

    private string ColumnList() => List(shape.Columns!.Select(column => $"{SqlNames.Quote(column.Name, CellLanguage.TSql)} {column.Type}"));

    private string OpenRowset()
    {
        List<string> options = [$"BULK {SqlText.Literal($"{entry.Path}{Everything}")}", $"FORMAT = '{shape.Format}'"];
        if (shape.Text is { } text)
        {
            options.AddRange(["PARSER_VERSION = '2.0'", .. Marks(text), $"HEADER_ROW = {(text.HasHeader.Value ? "TRUE" : "FALSE")}"]);
            if (text.SkipRows.Value > 0)
                options.Add($"FIRSTROW = {text.SkipRows.Value + 1}");
            if (Encoding == "UTF16")
                options.Add("DATAFILETYPE = 'widechar'");
            else if (Encoding is null && CodePagesEncodingProvider.Instance.GetEncoding(text.Encoding.Value) is { } page)
                options.Add($"CODEPAGE = '{page.CodePage}'");
        }

        return $"OPENROWSET{List(options)} AS [result]";
    }
}
