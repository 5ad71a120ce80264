using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Lake;

namespace IngestStudio.Commands;

/// <summary>One result of a table command, as text and as the members of a line of JSON.</summary>
internal sealed record TableReport(string Text, object Members)
{
    public static TableReport Of(TableCommit commit)
    {
        (long? Count, string Verb)[] counts =
        [
            (commit.RowsWritten, "written"), (commit.RowsInserted, "inserted"), (commit.RowsUpdated, "updated"),
            (commit.RowsDeleted, "deleted"), (commit.RowsRejected, "rejected"),
        ];
        var rows = counts.Where(rows => rows.Count > 0).Select(rows => $"{Display.Count(rows.Count!.Value, "row")} {rows.Verb}");
        var operation = $"{commit.Operation ?? "-"} {commit.Parameters.GetValueOrDefault("mode")}";
        return new(
            $"{commit.Version,6}  {commit.Time:u}  {operation,-20}  {commit.User ?? "-",-12}  {string.Join(", ", rows)}".TrimEnd(), commit);
    }

    public static TableReport Of(TableDetails table)
    {
        (string Label, string? Value)[] lines =
        [
            ("Version", $"{table.Version}"),
            ("Name", table.Name),
            ("Description", table.Description),
            ("Columns", $"{table.Schema}"),
            ("Partitioned by", table.PartitionColumns is [] ? null
                : $"{string.Join(", ", table.PartitionColumns)} ({Display.Count(table.Partitions, "partition")})"),
            ("Rows", table.Rows is { } rows ? Display.Count(rows) : "not recorded"),
            ("Files", $"{Display.Count(table.Files)} ({Display.Size(table.Bytes)})"),
            ("Protocol", $"reader {table.ReaderVersion}, writer {table.WriterVersion}"),
            ("Features", string.Join(", ", table.Features)),
            .. table.Properties.Select(property => ("Property", $"{property.Key} = {property.Value}")),
            ("Read-only", table.WhyReadOnly),
        ];
        var columns = table.Schema.Select(column => new { column.Name, Type = $"{column.Type}", Nullable = column.IsNullable });
        return new(string.Join('\n', lines.Where(line => line.Value is [_, ..]).Select(line => $"{line.Label,-16}{line.Value}")), new
        {
            table.Version,
            table.Id,
            table.Name,
            table.Description,
            columns,
            table.PartitionColumns,
            table.Partitions,
            table.Rows,
            table.Files,
            table.Bytes,
            table.ReaderVersion,
            table.WriterVersion,
            table.Features,
            table.Properties,
            table.WhyReadOnly,
        });
    }

    public static TableReport Of(TableChange change, string summary) => new($"{summary} (version {change.Version}).", change);

    public static TableReport Of(VacuumResult result, LakeLocation table, bool dryRun)
    {
        var files = result.Files.Select(file => $"{file.Path.RelativeTo(table.Path)}").ToList();
        var summary = $"{(dryRun ? "Would delete" : "Deleted")} {Display.Count(files.Count, "file")} ({Display.Size(result.Bytes)}) "
            + $"that no version of the last {Display.Count((long)result.Retention.TotalHours, "hour")} needs.";
        return new(
            string.Join('\n', dryRun ? [.. files, summary] : new[] { summary }),
            new { dryRun, RetainHours = result.Retention.TotalHours, result.Bytes, files });
    }

    public void Print(bool asJson)
    {
        if (!asJson)
        {
            Output.Line(Text);
            return;
        }

        Output.Json(json =>
        {
            foreach (var member in JsonSerializer.SerializeToElement(Members, JsonSerializerOptions.Web).EnumerateObject())
                member.WriteTo(json);
        });
    }
}
