using System.Buffers;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Reads the actions of a checkpoint of any kind. A Parquet row goes through JSON, so that actions have one parser.</summary>
internal static class CheckpointReader
{
    private const string ParsedStatistics = "stats_parsed";

    // Some writers fill every action of a row; the real one has this field.
    private static readonly Dictionary<string, string> KeyFields = new()
    {
        ["add"] = "path",
        ["remove"] = "path",
        ["sidecar"] = "path",
        ["metaData"] = "schemaString",
        ["protocol"] = "minReaderVersion",
        ["txn"] = "appId",
        ["domainMetadata"] = "domain",
    };

    public static IEnumerable<LogAction> Read(LakeLocation table, Checkpoint checkpoint, CancellationToken cancellation) => checkpoint.Parts
        .SelectMany(part => part.Entry.Path.Name.EndsWith(".json", StringComparison.Ordinal)
            ? new DeltaLog(table).Stream(part)
            : ReadParquet(part, cancellation))
        .SelectMany(action => action.Sidecar is { } sidecar ? ReadParquet(Find(table, sidecar), cancellation) : [action]);

    /// <summary>Sidecars always lie in the table's own log, also when it was copied after they were named by a full path.</summary>
    private static LakeFile Find(LakeLocation table, Sidecar sidecar) =>
        table.Combine($"{DeltaLog.FolderName}/_sidecars/{Uri.UnescapeDataString(sidecar.Path.Split('/')[^1])}").GetFile();

    private static IEnumerable<LogAction> ReadParquet(LakeFile file, CancellationToken cancellation)
    {
        var parquet = ParquetDataset.Open(file);
        var actions = new Schema(parquet.Schema.Where(column => KeyFields.ContainsKey(column.Name) && column.Type.Kind == TypeKind.Struct));
        var context = new ReadContext(_ => { }, cancellation) { BatchRows = 8192 };
        using var reader = parquet.Read(parquet.Plan(long.MaxValue).Single(), context, actions);
        var buffer = new ArrayBufferWriter<byte>();
        while (reader.Next() is { } batch)
        {
            for (var row = 0; row < batch.RowCount; row++)
                yield return Parse(file, batch, row, buffer);
        }
    }

    private static LogAction Parse(LakeFile file, ColumnBatch batch, int row, ArrayBufferWriter<byte> buffer)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, ValueText.ReadableJson))
        {
            json.WriteStartObject();
            for (var i = 0; i < batch.Vectors.Length; i++)
            {
                var (name, action) = (batch.Schema[i].Name, (StructVector)batch.Vectors[i]);
                if (!action.IsNull(row) && TextOf(action, KeyFields[name], row) is not (null or "" or "0"))
                    WriteStruct(json, name, action, row);
            }

            json.WriteEndObject();
        }

        try
        {
            return JsonSerializer.Deserialize(buffer.WrittenSpan, LogJson.Default.LogAction)!;
        }
        catch (JsonException error)
        {
            throw ReadException.Unreadable(file, $"The checkpoint holds a damaged action. {error.Message}", error);
        }
    }

    private static string? TextOf(StructVector record, string field, int row) =>
        record.Type.Children.IndexOf(field) is >= 0 and var i ? ValueText.Format(record.Fields[i], row) : null;

    private static void WriteStruct(Utf8JsonWriter json, string name, StructVector record, int row)
    {
        json.WriteStartObject(name);
        for (var i = 0; i < record.Fields.Length; i++)
        {
            var (field, vector) = (record.Type.Children[i].Name, record.Fields[i]);
            if (vector.IsNull(row))
                continue;
            if (field == ParsedStatistics)
            {
                if (TextOf(record, "stats", row) is null)
                    json.WriteString("stats", ValueText.Format(vector, row));
            }
            else if (vector is StructVector inner)
            {
                if (field != "deletionVector" || TextOf(inner, "storageType", row) is not (null or ""))
                    WriteStruct(json, field, inner, row);
            }
            else
            {
                json.WritePropertyName(field);
                ValueText.WriteJson(json, vector, row);
            }
        }

        json.WriteEndObject();
    }
}
