using System.Text.Json;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Commands;

/// <summary>Prints what <c>inspect</c> found, for people or as JSON.</summary>
internal static class InspectReport
{
    private const int ExamplesForPeople = 5;

    public static void Print(FileReport report, bool asJson)
    {
        if (asJson)
            Output.Json(json => Write(json, report.Dataset.Name, report, report.Groups));
        else
            PrintForPeople(report);
    }

    public static void PrintFailure(string path, Exception error)
    {
        var finding = (error as ReadException)?.Finding ?? new Finding(FindingKind.Unreadable, FindingEffect.Fatal, path, error.Message);
        Output.Json(json => Write(json, path, null, [new FindingGroup(finding.Kind, finding.Effect, 1, [finding])]));
    }

    private static void Write(Utf8JsonWriter json, string path, FileReport? report, IReadOnlyList<FindingGroup> groups)
    {
        var settings = report?.Dataset is { Sheet: null } text ? text.Settings : null;
        json.WriteString("path", path);
        json.WriteString("format", report?.Dataset.Format);
        json.WriteString("encoding", settings?.Encoding.Value);
        foreach (var (name,
            mark) in new[] { ("delimiter", settings?.Delimiter), ("quote", settings?.Quote), ("escape", settings?.Escape),
            ("rowTerminator", settings?.RowTerminator) })
        {
            json.WriteString(name, mark?.Value is [_, ..] characters ? characters : null);
        }

        json.WritePropertyName("hasHeader");
        json.WriteRawValue(report?.Dataset.Settings?.HasHeader.Value switch { null => "null", true => "true", false => "false" });
        json.WriteString("compression", report?.Dataset.Compression);
        json.WriteString("sheet", report?.Dataset.Sheet?.Value);
        json.WriteString("rowTag", report?.Dataset.RowTag?.Value is [_, ..] tag ? tag : null);
        json.WriteNumber("rows", report?.Rows ?? 0);
        json.WriteNumber("rowsRejected", report?.RowsRejected ?? 0);
        WriteArray(json, "columns", report?.Dataset.Schema.ToList() ?? [], column =>
        {
            json.WriteString("name", column.Name);
            json.WriteString("type", column.Type.ToString());
        });
        WriteArray(json, "findings", groups.SelectMany(group => group.Examples).OrderBy(finding => finding.Line), finding =>
        {
            json.WriteString("kind", finding.KindName);
            json.WriteNumber("line", finding.Line);
            json.WriteNumber("byteOffset", finding.ByteOffset);
            json.WriteString("message", finding.Message);
            json.WriteString("effect", finding.Effect.ToString().ToLowerInvariant());
        });
        json.WriteStartObject("findingCounts");
        foreach (var kind in groups.GroupBy(group => group.Examples[0].KindName))
            json.WriteNumber(kind.Key, kind.Sum(group => group.Count));
        json.WriteEndObject();
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void PrintForPeople(FileReport report)
    {
        var dataset = report.Dataset;
        Output.Line(dataset.Name);
        var dialect = dataset switch
        {
            { Sheet: { } sheet } => $", sheet {sheet.Value}",
            { RowTag.Value: [_, ..] tag } => $", rows are {tag}",
            { Settings: { } text } => $", {text.Encoding.Value}, delimiter {Show(text.Delimiter)}, quote {Show(text.Quote)}, "
                + $"rows end with {Show(text.RowTerminator)}, {(text.HasHeader.Value ? "header" : "no header")}",
            _ => "",
        };
        var malformed = report.RowsRejected > 0 ? $" and {Display.Count(report.RowsRejected)} malformed" : "";
        Output.Line($"  {dataset.Format}{(dataset.Compression is { } packing ? $" in {packing}" : "")}{dialect}");
        Output.Line($"  {Display.Count(report.Rows, "row")}{malformed}, {Display.Count(dataset.Schema.Count, "column")}");
        var width = dataset.Schema.Select(column => Math.Min(40, column.Name.Length)).DefaultIfEmpty().Max();
        foreach (var column in dataset.Schema)
            Output.Line($"    {column.Name.PadRight(width)}  {column.Type}");
        foreach (var group in report.Groups)
        {
            Output.Line($"  {group.Examples[0].KindName} ({group.Effect.ToString().ToLowerInvariant()}): {Display.Count(group.Count)}");
            foreach (var finding in group.Examples.Take(ExamplesForPeople))
                Output.Line($"    {(finding.Line > 0 ? $"line {finding.Line}, byte {finding.ByteOffset}: " : "")}{finding.Message}");
        }

        static string Show(Setting<string> mark) => mark.Value.Length == 0 ? "none" : $"[{Marks.Spell(mark.Value)}]";
    }
}
