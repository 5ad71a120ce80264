using System.Text.Json;
using System.Text.Json.Nodes;

namespace IngestStudio.Delta;

/// <summary>The <c>commitInfo</c> action, from which every engine shows a table's history.</summary>
internal sealed record CommitInfo(string Id, long Timestamp, long? ReadVersion, CommitMode Mode, IReadOnlyList<string> PartitionColumns)
{
    public JsonElement ToJson(CommitDetails details, IReadOnlyList<AddFile> added, IReadOnlyList<AddFile> removed)
    {
        var metrics = new Dictionary<string, long>(details.Metrics)
        {
            ["numFiles"] = added.Count,
            ["numOutputRows"] = added.Sum(file => file.CountRows() ?? 0),
            ["numOutputBytes"] = added.Sum(file => file.Size),
            ["numRemovedFiles"] = removed.Count,
        };
        var parameters = details.Parameters ?? new Dictionary<string, string>
        {
            ["mode"] = Mode == CommitMode.Create ? "ErrorIfExists" : Mode.ToString(),
            ["partitionBy"] = new JsonArray([.. PartitionColumns.Select(name => JsonValue.Create(name))]).ToJsonString(),
        };
        var info = new JsonObject
        {
            ["timestamp"] = Timestamp,
            ["userName"] = details.User,
            ["operation"] = details.Operation,
            ["operationParameters"] = AsTexts(parameters),
            ["readVersion"] = ReadVersion,
            ["isolationLevel"] = Mode == CommitMode.Compact ? "SnapshotIsolation" : "Serializable",
            ["isBlindAppend"] = Mode is CommitMode.Create or CommitMode.Append,
            ["operationMetrics"] = AsTexts(metrics),
            ["engineInfo"] = $"IngestStudio/{typeof(CommitInfo).Assembly.GetName().Version?.ToString(3)}",
            ["txnId"] = Id,
            ["runId"] = details.RunId?.ToString(),
        };
        foreach (var unset in info.Where(member => member.Value is null).ToList())
            info.Remove(unset.Key);
        return JsonElement.Parse(info.ToJsonString());
    }

    // Spark reads parameters and metrics as maps of strings.
    private static JsonObject AsTexts<T>(IReadOnlyDictionary<string, T> values) =>
        new(values.Select(value => KeyValuePair.Create<string, JsonNode?>(value.Key, $"{value.Value}")));
}
