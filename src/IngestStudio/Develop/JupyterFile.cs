using System.Text.Json;
using System.Text.Json.Nodes;

namespace IngestStudio.Develop;

/// <summary>Notebooks as <c>.ipynb</c> files, format 4. Outputs are neither read nor written.</summary>
internal static class JupyterFile
{
    public const int MaxBytes = 32 << 20;

    private const string OwnKey = "ingeststudio";
    private const string SqlMagic = "%%sql";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, IndentSize = 1, NewLine = "\n" };

    /// <param name="name">What an error names.</param>
    public static Document Read(string json, string name)
    {
        try
        {
            // A notebook in a Synapse workspace's Git repository is wrapped in "properties".
            var file = JsonNode.Parse(json);
            var root = file?["properties"] ?? file;
            if ((int?)root?["nbformat"] is > 4 and var format)
                throw new DevelopException($"{name} is a notebook of format {format}, which is newer than the 4 that can be read here.");
            if (root?["cells"] is not JsonArray cells)
                throw new DevelopException($"{name} is not a notebook of format 4: it has no list of cells.");
            if (cells.Count > Document.MaxCells)
                throw new DevelopException($"{name} has {cells.Count} cells. A notebook holds at most {Document.MaxCells}.");
            var kernel = root["metadata"]?["kernelspec"];
            var language = (string?)kernel?["name"] == "SQL" ? "tsql"
                : (string?)root["metadata"]?["language_info"]?["name"] ?? (string?)kernel?["language"] ?? "python";
            Cell[] read = [.. cells.Select(cell => ReadCell(cell ?? throw new JsonException("A cell is null."), language))];
            return Array.FindIndex(read, cell => cell.Text.Length > Document.MaxCellLength) is >= 0 and var index
                ? throw new DevelopException($"{name}: cell {index + 1} has more than {Document.MaxCellLength:N0} characters.")
                : new Document(IsNotebook: true, read);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException or FormatException)
        {
            throw new DevelopException($"{name} cannot be read as a notebook. {error.Message}");
        }
    }

    public static string Write(Document notebook) => new JsonObject
    {
        ["cells"] = new JsonArray([.. notebook.Cells.Select(WriteCell)]),
        ["metadata"] = new JsonObject { ["language_info"] = new JsonObject { ["name"] = "python" } },
        ["nbformat"] = 4,
        ["nbformat_minor"] = 4,
    }.ToJsonString(Indented) + "\n";

    private static Cell ReadCell(JsonNode cell, string notebookLanguage)
    {
        var source = cell["source"] is JsonArray lines ? string.Concat(lines.Select(line => (string?)line)) : (string?)cell["source"];
        var text = (source ?? "").ReplaceLineEndings("\n");
        if ((string?)cell["cell_type"] is var type and not "code")
            return type == "markdown" ? new(CellLanguage.Markdown, text) : new(CellLanguage.Other, text) { OtherLanguage = "raw" };

        var start = text.TrimStart();
        var magic = start.StartsWith("%%", StringComparison.Ordinal) ? string.Concat(start[2..].TakeWhile(char.IsAsciiLetter)) : null;
        var own = cell["metadata"]?[OwnKey];
        var named = (string?)own?["language"] ?? magic ?? (string?)cell["metadata"]?["microsoft"]?["language"] ?? notebookLanguage;
        var (language, other) = named.ToLowerInvariant() switch
        {
            "tsql" => (CellLanguage.TSql, null),
            "sql" or "sparksql" or "duckdb" => (CellLanguage.DuckDb, null),
            "pyspark" => (CellLanguage.Other, "python"),
            "spark" => (CellLanguage.Other, "scala"),
            var unknown => (CellLanguage.Other, (string?)unknown),
        };
        if (other is null && magic is not null)
            text = start[(2 + magic.Length)..].TrimStart(' ') switch { ['\n', .. var rest] => rest, var rest => rest };
        return new Cell(language, text) { OtherLanguage = other, View = own?["view"].Deserialize<ResultView>(Document.Json) ?? new() };
    }

    private static JsonObject WriteCell(Cell cell)
    {
        var lines = (cell.IsSql ? $"{SqlMagic}\n{cell.Text}" : cell.Text).Split('\n');
        var type = cell.Language == CellLanguage.Markdown ? "markdown" : cell.OtherLanguage == "raw" ? "raw" : "code";
        var written = new JsonObject
        {
            ["cell_type"] = type,
            ["metadata"] = new JsonObject(),
            ["source"] = new JsonArray([.. lines.Select((line, i) => JsonValue.Create(i < lines.Length - 1 ? line + "\n" : line))]),
        };
        if (type != "code")
            return written;
        (written["execution_count"], written["outputs"]) = (null, new JsonArray());
        written["metadata"]![OwnKey] = new JsonObject
        {
            ["language"] = cell.OtherLanguage ?? cell.Language.ToString().ToLowerInvariant(),
            ["view"] = JsonSerializer.SerializeToNode(cell.View, Document.Json),
        };
        return written;
    }
}
