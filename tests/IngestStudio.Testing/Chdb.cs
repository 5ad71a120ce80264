using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace IngestStudio.Testing;

/// <summary>A query's result. A cell is null for NULL, JSON for a nested value, and otherwise ClickHouse's text for the value.</summary>
public sealed record ChdbResult(IReadOnlyList<string> Columns, IReadOnlyList<string> Types, IReadOnlyList<string?[]> Rows)
{
    /// <summary>Each row as its cells joined by <c>|</c>, with <c>NULL</c> for a null.</summary>
    public IReadOnlyList<string> Lines => [.. Rows.Select(row => string.Join('|', row.Select(cell => cell ?? "NULL")))];
}

/// <summary>Reads Delta tables with ClickHouse, which shares no code with us. Needs <c>npm install --prefix tests</c>.</summary>
public static class Chdb
{
    private const string Settings = "SETTINGS session_timezone='UTC', output_format_json_quote_decimals=1, " +
        "output_format_decimal_trailing_zeros=1, output_format_json_quote_denormals=1, output_format_json_escape_forward_slashes=0";

    /// <summary>Runs <c>SELECT select FROM table clauses</c>. Each call starts a process, so ask for much at once.</summary>
    /// <param name="folder">The table's folder on disk.</param>
    public static ChdbResult Read(string folder, string select = "*", string clauses = "", long? version = null) =>
        ReadVersions(folder, [version], select, clauses)[0];

    /// <summary>Runs the query on each version, in one process. Null is the newest.</summary>
    public static IReadOnlyList<ChdbResult> ReadVersions(
        string folder, IEnumerable<long?> versions, string select = "*", string clauses = "")
    {
        var literal = folder.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "\\'", StringComparison.Ordinal);
        var queries = versions.Select(
            version =>
                $"SELECT {select} FROM deltaLakeLocal('{literal}') {clauses} {Settings}, delta_lake_snapshot_version={version ?? -1}");

        // chdb opens only what lies below its working directory.
        return [.. Run(JsonSerializer.Serialize(queries), Path.GetDirectoryName(folder)!).EnumerateArray().Select(Result)];
    }

    private static ChdbResult Result(JsonElement json)
    {
        var meta = json.GetProperty("meta").EnumerateArray().ToList();
        return new ChdbResult(
            [.. meta.Select(column => column.GetProperty("name").ToString())],
            [.. meta.Select(column => column.GetProperty("type").ToString())],
            [.. json.GetProperty("data").EnumerateArray().Select(row => row.EnumerateArray().Select(Cell).ToArray())]);
    }

    private static string? Cell(JsonElement cell) =>
        cell.ValueKind is JsonValueKind.String or JsonValueKind.Null ? cell.GetString() : cell.GetRawText();

    private static JsonElement Run(string sql, string directory)
    {
        using var node = Process.Start(new ProcessStartInfo("node", [NodeScripts.Find("chdb-query.cjs", "chdb")])
        {
            WorkingDirectory = directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
        })!;
        node.StandardInput.Write(sql);
        node.StandardInput.Close();
        var errors = node.StandardError.ReadToEndAsync();
        var output = node.StandardOutput.ReadToEnd();
        node.WaitForExit();
        return node.ExitCode == 0
            ? JsonElement.Parse(output)
            : throw new InvalidOperationException($"chdb failed on {sql}\n{errors.Result}");
    }
}
