using System.Text.Json;
using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Each mode creates the table if there is none.</summary>
internal enum CommitMode
{
    /// <summary>Conflicts with any table that is there first.</summary>
    Create,
    Append,
    Overwrite,
}

/// <summary>What the table's history says about a commit.</summary>
internal sealed record CommitDetails(string Operation = "WRITE", string? User = null)
{
    /// <summary>Added to the counts of files, rows and bytes written.</summary>
    public IReadOnlyDictionary<string, long> Metrics { get; init; } = new Dictionary<string, long>();

    /// <summary>Recorded with the rows. A concurrent commit for the same application conflicts.</summary>
    public AppTransaction? Marker { get; init; }
}

internal abstract record CommitOutcome
{
    private CommitOutcome()
    {
    }

    public sealed record Committed(long Version) : CommitOutcome;

    /// <summary>Nothing was committed. <paramref name="Reason"/> is a sentence that names the table.</summary>
    public sealed record Conflicted(long Version, string Reason) : CommitOutcome;

    /// <summary>The store failed and cannot say whether the commit landed, so the data files must be kept.</summary>
    public sealed record Unknown(long Version, string Reason) : CommitOutcome;
}

/// <summary>One atomic change to a table. Make it before writing data files, so that a refusal comes before the work.</summary>
internal sealed class DeltaTransaction
{
    private readonly LakeLocation _table;
    private readonly Snapshot? _basis;
    private readonly CommitMode _mode;
    private readonly TableMetadata _metadata;
    private readonly DeltaLog _log;
    private readonly string _id = Guid.NewGuid().ToString();

    /// <param name="basis">The table as it was read, or null if there was none.</param>
    /// <param name="schema">The table's schema afterwards. One that differs from the basis is committed as a change of metadata.</param>
    /// <exception cref="DeltaException">The table, or this change to it, is refused.</exception>
    public DeltaTransaction(LakeLocation table, Snapshot? basis, CommitMode mode, Schema schema, IReadOnlyList<string> partitionColumns)
    {
        (_table, _basis, _mode, _log, Schema) = (table, basis, mode, new DeltaLog(table), schema);
        PartitionColumns = [.. DeltaSchema.FindPartitionColumns(table, schema, partitionColumns).Select(i => schema[i].Name)];
        if (basis is not null)
            FeatureGate.CheckWrite(table, basis.Protocol, basis.Metadata, mode == CommitMode.Overwrite);
        SchemaChange.Check(table, basis, mode, schema, PartitionColumns);
        var old = basis?.Metadata;
        var none = new Dictionary<string, string?>();
        _metadata = basis is not null && HasOurLayout(basis.Metadata)
            ? basis.Metadata
            : (old ?? new TableMetadata(Guid.NewGuid().ToString(), "", [], new FileFormat("parquet", none), none, Now())) with
            {
                SchemaString = SchemaJson.Format(schema, old?.SchemaString),
                PartitionColumns = PartitionColumns,
            };
    }

    public Schema Schema { get; }

    /// <summary>Spelled as in the schema.</summary>
    public IReadOnlyList<string> PartitionColumns { get; }

    /// <summary>
    /// Tries one version after another until it has one, or meets a commit that conflicts. If it throws, nothing was
    /// committed.
    /// </summary>
    public CommitOutcome Commit(IReadOnlyList<AddFile> files, CommitDetails details, CancellationToken cancellation = default)
    {
        var (protocol, metadata) = (_basis?.Protocol, _basis?.Metadata);
        for (var version = (_basis?.Version ?? -1) + 1; ; version++)
        {
            cancellation.ThrowIfCancellationRequested();
            var winner = _log.TryRead(version);
            if (winner is null && Publish(version, Actions(files, details, metadata), out winner) is { } outcome)
                return outcome;
            protocol = winner.Select(action => action.Protocol).LastOrDefault(other => other is not null, protocol);
            metadata = winner.Select(action => action.MetaData).LastOrDefault(other => other is not null, metadata);
            if (FindConflict(winner, details) is { } conflict)
            {
                return new CommitOutcome.Conflicted(
                    version, $"{_table}: another writer {conflict} in version {version}, so nothing was committed.");
            }

            if (protocol is null || metadata is null)
                throw new DeltaException(_table, $"version {version} does not define a table.");
            if (winner.Any(action => action.Protocol is not null || action.MetaData is not null))
            {
                FeatureGate.CheckRead(_table, protocol, metadata);
                FeatureGate.CheckWrite(_table, protocol, metadata, _mode == CommitMode.Overwrite);
            }
        }
    }

    private static long Now() => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    private bool HasOurLayout(TableMetadata metadata) =>
        SchemaJson.Parse(_table, metadata.SchemaString).Equals(Schema)
        && metadata.PartitionColumns.SequenceEqual(PartitionColumns, StringComparer.OrdinalIgnoreCase);

    /// <summary>Null if another writer has the version.</summary>
    private CommitOutcome? Publish(long version, IEnumerable<LogAction> actions, out List<LogAction> winner)
    {
        winner = [];
        Exception? failure = null;
        try
        {
            if (_log.TryWrite(version, actions))
                return new CommitOutcome.Committed(version);
        }
        catch (Exception error) when (error is LakeException or IOException)
        {
            failure = error;
        }

        // A store can fail, or report the name as taken, after it has stored our own commit.
        List<LogAction>? stored;
        try
        {
            stored = _log.TryRead(version);
        }
        catch (Exception error) when (error is LakeException or IOException)
        {
            return new CommitOutcome.Unknown(
                version, $"{_table}: it is not known whether version {version} was committed. {error.Message}");
        }

        winner = stored ?? throw new DeltaException(_table, $"version {version} could not be committed. {failure?.Message}", failure);
        return winner.Any(IsOurs) ? new CommitOutcome.Committed(version) : null;
    }

    private bool IsOurs(LogAction action) =>
        action.CommitInfo is { ValueKind: JsonValueKind.Object } info && info.TryGetProperty("txnId", out var id) && id.ToString() == _id;

    private string? FindConflict(List<LogAction> winner, CommitDetails details) => winner.Select(action => action switch
    {
        _ when _mode == CommitMode.Create => "created the table",
        { MetaData: { } other } when !HasOurLayout(other) =>
            _basis is null ? "created the table with other columns" : "changed the columns",
        { Txn.AppId: var app } when app == details.Marker?.AppId => $"committed for '{app}'",
        { Add: not null } or { Remove: not null } when _mode == CommitMode.Overwrite => "changed the rows to be replaced",
        _ => null,
    }).FirstOrDefault(conflict => conflict is not null);

    /// <param name="current">The metadata that the version before ours has.</param>
    private IEnumerable<LogAction> Actions(IReadOnlyList<AddFile> files, CommitDetails details, TableMetadata? current)
    {
        var now = Now();
        var removed = _mode == CommitMode.Overwrite ? _basis?.Files ?? [] : [];
        yield return new LogAction(CommitInfo: Describe(files, removed.Count, details, now));
        if (current is null)
            yield return new LogAction(Protocol: FeatureGate.Default);
        if (current is null || !HasOurLayout(current))
            yield return new LogAction(MetaData: _metadata);
        if (details.Marker is { } marker)
            yield return new LogAction(Txn: marker with { LastUpdated = now });
        foreach (var file in removed)
            yield return new LogAction(Remove: new RemoveFile(file.Path, now, true, true, file.PartitionValues, file.Size, file.DeletionVector));
        foreach (var file in files)
            yield return new LogAction(Add: file);
    }

    private JsonElement Describe(IReadOnlyList<AddFile> files, int removedFiles, CommitDetails details, long now)
    {
        var metrics = new Dictionary<string, long>(details.Metrics)
        {
            ["numFiles"] = files.Count,
            ["numOutputRows"] = files.Sum(file => file.CountRows() ?? 0),
            ["numOutputBytes"] = files.Sum(file => file.Size),
            ["numRemovedFiles"] = removedFiles,
        };

        // Spark reads parameters and metrics as maps of strings.
        var info = new JsonObject
        {
            ["timestamp"] = now,
            ["userName"] = details.User,
            ["operation"] = details.Operation,
            ["operationParameters"] = new JsonObject
            {
                ["mode"] = _mode == CommitMode.Create ? "ErrorIfExists" : _mode.ToString(),
                ["partitionBy"] = new JsonArray([.. PartitionColumns.Select(name => JsonValue.Create(name))]).ToJsonString(),
            },
            ["readVersion"] = _basis?.Version,
            ["isolationLevel"] = "Serializable",
            ["isBlindAppend"] = _mode != CommitMode.Overwrite,
            ["operationMetrics"] =
                new JsonObject(metrics.Select(metric => KeyValuePair.Create<string, JsonNode?>(metric.Key, $"{metric.Value}"))),
            ["engineInfo"] = $"IngestStudio/{typeof(DeltaTransaction).Assembly.GetName().Version?.ToString(3)}",
            ["txnId"] = _id,
        };
        foreach (var unset in info.Where(member => member.Value is null).ToList())
            info.Remove(unset.Key);
        return JsonElement.Parse(info.ToJsonString());
    }
}
