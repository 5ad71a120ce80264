using System.Text.Json.Nodes;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The one place that refuses tables whose rules we cannot keep. A feature that is allowed but unused is no obstacle.</summary>
internal static class FeatureGate
{
    private const int ReaderWithFeatures = 3;
    private const int WriterWithFeatures = 7;

    private static readonly string[] SharedFeatures =
        ["columnMapping", "deletionVectors", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck"];

    private static readonly string[] ReaderFeatures =
        [.. SharedFeatures, "typeWidening", "typeWidening-preview", "variantType", "variantType-preview"];

    // Harmless to a writer that adds and removes whole files, or else checked for use below.
    private static readonly string[] WriterFeatures =
    [
        .. SharedFeatures, "appendOnly", "invariants", "checkConstraints", "changeDataFeed", "generatedColumns", "identityColumns",
        "domainMetadata",
    ];

    private static readonly (string KeyPrefix, string Feature)[] ColumnRules =
        [("delta.invariants", "invariants"), ("delta.generationExpression", "generatedColumns"), ("delta.identity.", "identityColumns")];

    /// <summary>What new tables ask of readers and writers.</summary>
    public static Protocol Default { get; } = new(1, 2);

    public static void CheckRead(LakeLocation table, Protocol protocol, TableMetadata metadata)
    {
        var needs = (protocol.ReaderFeatures ?? []).Except(ReaderFeatures).ToList();
        if (protocol.MinReaderVersion > ReaderWithFeatures)
            needs.Add($"reader version {protocol.MinReaderVersion}");
        if (metadata.Format is { Provider: var provider } && !provider.Equals("parquet", StringComparison.OrdinalIgnoreCase))
            needs.Add($"data files in the format '{provider}'");
        Refuse(table, "read", needs);
    }

    /// <summary>For work that changes no row, but must know all that the log can refer to.</summary>
    public static void CheckProtocol(LakeLocation table, Protocol protocol) => Refuse(table, "written", UnknownToWriters(protocol));

    public static void CheckWrite(LakeLocation table, Protocol protocol, TableMetadata metadata, CommitMode mode)
    {
        var needs = UnknownToWriters(protocol);
        if (mode == CommitMode.Rewrite && metadata.IsOn("delta.enableChangeDataFeed"))
            needs.Add("changeDataFeed (change files for updated rows)");
        if (ColumnMapping.ModeOf(protocol, metadata) is not null)
            needs.Add("columnMapping");
        needs.AddRange(
            from setting in metadata.Configuration?.AsEnumerable() ?? []
            where setting.Key.StartsWith("delta.constraints.", StringComparison.OrdinalIgnoreCase)
            select $"checkConstraints ({setting.Key["delta.constraints.".Length..]}: {setting.Value})");
        needs.AddRange(RulesIn(JsonNode.Parse(metadata.SchemaString), ""));
        Refuse(table, "written", needs);
        if (mode is CommitMode.Overwrite or CommitMode.Rewrite or CommitMode.Restore && metadata.IsOn("delta.appendOnly"))
            throw new DeltaException(table, "the table is append-only (delta.appendOnly), so its rows cannot be replaced.");
    }

    private static List<string> UnknownToWriters(Protocol protocol)
    {
        var needs = (protocol.WriterFeatures ?? []).Except(WriterFeatures).ToList();
        if (protocol.MinWriterVersion > WriterWithFeatures)
            needs.Add($"writer version {protocol.MinWriterVersion}");
        return needs;
    }

    private static IEnumerable<string> RulesIn(JsonNode? type, string path)
    {
        if (type is not JsonObject nested)
            return type?.ToString() is "void" or "variant" ? [$"the type {type} (column {path})"] : [];
        if (nested["fields"] is JsonArray fields)
            return fields.OfType<JsonObject>().SelectMany(field => RulesOf(field, $"{path}.{field["name"]}".TrimStart('.')));
        var forbidsNulls = (nested["containsNull"] ?? nested["valueContainsNull"])?.ToString() == "false";
        string[] own = forbidsNulls ? [$"invariants (NOT NULL items in column {path})"] : [];
        return [.. own, .. RulesIn(nested["elementType"], path), .. RulesIn(nested["keyType"], path),
            .. RulesIn(nested["valueType"], path)];
    }

    private static IEnumerable<string> RulesOf(JsonObject field, string path) => ColumnRules
        .Where(
            rule => field["metadata"] is JsonObject keys && keys.Any(key => key.Key.StartsWith(rule.KeyPrefix, StringComparison.Ordinal)))
        .Select(rule => $"{rule.Feature} (column {path})")
        .Concat(RulesIn(field["type"], path));

    private static void Refuse(LakeLocation table, string verb, List<string> needs)
    {
        if (needs.Count > 0)
        {
            throw new DeltaException(
                table, $"the table cannot be {verb}, because it needs what is not supported: {string.Join(", ", needs)}.");
        }
    }
}
