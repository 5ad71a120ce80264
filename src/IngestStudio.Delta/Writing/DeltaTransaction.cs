using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>One atomic change to a table. Make it before writing data files, so that a refusal comes before the work.</summary>
internal sealed class DeltaTransaction
{
    private readonly LakeLocation _table;
    private readonly Snapshot? _basis;
    private readonly CommitMode _mode;
    private readonly TableMetadata _metadata;
    private readonly bool _setsProperties;
    private readonly DeltaLog _log;
    private readonly string _id = Guid.NewGuid().ToString();

    /// <param name="basis">The table as it was read, or null if there was none.</param>
    /// <param name="schema">The table's schema afterwards. One that differs from the basis is committed as a change of metadata.</param>
    /// <param name="properties">Set along with the schema, beside those that the table has.</param>
    /// <exception cref="DeltaException">The table, or this change to it, is refused.</exception>
    public DeltaTransaction(
        LakeLocation table, Snapshot? basis, CommitMode mode, Schema schema, IReadOnlyList<string> partitionColumns,
        IReadOnlyDictionary<string, string?>? properties = null)
    {
        (_table, _basis, _mode, _log, Schema) = (table, basis, mode, new DeltaLog(table), schema);
        PartitionColumns = [.. DeltaSchema.FindPartitionColumns(table, schema, partitionColumns).Select(i => schema[i].Name)];
        if (basis is not null)
            CheckFeatures(basis.Protocol, basis.Metadata);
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
        if (properties is not null)
        {
            var kept = (_metadata.Configuration ?? none).ExceptBy(properties.Keys, property => property.Key);
            (_metadata, _setsProperties) = (_metadata with { Configuration = kept.Concat(properties).ToDictionary() }, true);
        }
    }

    /// <summary>Brings back the schema, partitioning and properties of <paramref name="earlier"/>. The protocol is never lowered.</summary>
    public DeltaTransaction(Snapshot basis, Snapshot earlier)
    {
        (_table, _basis, _mode, _log) = (basis.Location, basis, CommitMode.Restore, new DeltaLog(basis.Location));
        (_metadata, Schema, PartitionColumns) = (earlier.Metadata, earlier.Schema, earlier.PartitionColumns);
        CheckFeatures(basis.Protocol, basis.Metadata);
        CheckFeatures(basis.Protocol, earlier.Metadata);
    }

    public Schema Schema { get; }

    /// <summary>Spelled as in the schema.</summary>
    public IReadOnlyList<string> PartitionColumns { get; }

    /// <summary>The rows that the table had when it was read, with the columns that it will have.</summary>
    public DeltaDataset Read() => new(new Snapshot(_table, _basis?.Version ?? -1, _basis?.Protocol ?? FeatureGate.Default, _metadata)
    {
        Files = _basis?.Files ?? [],
    });

    /// <summary>Commits new files; an overwrite also removes all that were there.</summary>
    public CommitOutcome Commit(IReadOnlyList<AddFile> files, CommitDetails details, CancellationToken cancellation = default) =>
        Commit(files, new Replacement(_mode == CommitMode.Overwrite ? _basis?.Files ?? [] : []), details, cancellation);

    /// <summary>
    /// Tries one version after another until it has one, or meets a commit that conflicts. If it throws, nothing was
    /// committed.
    /// </summary>
    public CommitOutcome Commit(IReadOnlyList<AddFile> files, Replacement old, CommitDetails details, CancellationToken cancellation)
    {
        if (details.Markers.FirstOrDefault(own => _basis?.Markers.GetValueOrDefault(own.AppId)?.Version >= own.Version) is { } done)
            return new CommitOutcome.Conflicted(_basis!.Version, $"{_table}: '{done.AppId}' has already committed step {done.Version}.");
        if (_basis?.IsStillInLog() == false)
        {
            return new CommitOutcome.Conflicted(
                _basis.Version, $"{_table}: the table was deleted, renamed or made anew meanwhile, so nothing was committed.");
        }

        var (protocol, metadata) = (_basis?.Protocol, _basis?.Metadata);
        for (var version = (_basis?.Version ?? -1) + 1; ; version++)
        {
            cancellation.ThrowIfCancellationRequested();
            var winner = _log.TryRead(version);
            if (winner is null && Publish(version, Actions(files, old.Removed, details, metadata), out winner) is { } outcome)
            {
                if (outcome is CommitOutcome.Committed)
                    CheckpointWriter.WriteIfDue(_table, _basis, version, metadata ?? _metadata);
                return outcome;
            }

            protocol = winner.Select(action => action.Protocol).LastOrDefault(other => other is not null, protocol);
            metadata = winner.Select(action => action.MetaData).LastOrDefault(other => other is not null, metadata);
            if ((FindConflict(winner, details) ?? FindChangedRows(winner, old)) is { } conflict)
            {
                return new CommitOutcome.Conflicted(
                    version, $"{_table}: another writer {conflict} in version {version}, so nothing was committed.");
            }

            if (protocol is null || metadata is null)
                throw new DeltaException(_table, $"version {version} does not define a table.");
            if (winner.Any(action => action.Protocol is not null || action.MetaData is not null))
                CheckFeatures(protocol, metadata);
        }
    }

    private static long Now() => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    private void CheckFeatures(Protocol protocol, TableMetadata metadata)
    {
        FeatureGate.CheckRead(_table, protocol, metadata);
        FeatureGate.CheckWrite(_table, protocol, metadata, _mode);
    }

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
            return new CommitOutcome.Unknown($"{_table}: it is not known whether version {version} was committed. {error.Message}");
        }

        winner = stored ?? throw new DeltaException(_table, $"version {version} could not be committed. {failure?.Message}", failure);
        return winner.Any(action => Says(action, "txnId", _id)) ? new CommitOutcome.Committed(version) : null;
    }

    private static bool Says(LogAction action, string member, string value) =>
        action.CommitInfo is { ValueKind: JsonValueKind.Object } info
            && info.TryGetProperty(member, out var own) && own.ToString() == value;

    private string? FindConflict(List<LogAction> winner, CommitDetails details) => winner.Select(action => action switch
    {
        _ when _mode == CommitMode.Create => "created the table",
        _ when _mode == CommitMode.Restore => "changed the table",
        _ when details.RunId is { } run && Says(action, "runId", run.ToString()) => "committed the same run",
        { MetaData: { } other } when !HasOurLayout(other) =>
            _basis is null ? "created the table with other columns" : "changed the columns",
        { MetaData: not null } when _setsProperties => "changed the table's definition",
        { Txn.AppId: var app } when details.Markers.Any(own => own.AppId == app) => $"committed for '{app}'",
        _ => null,
    }).FirstOrDefault(conflict => conflict is not null);

    private string? FindChangedRows(List<LogAction> winner, Replacement old)
    {
        if (_mode == CommitMode.Append)
            return null;
        var table = Read();
        var removed = winner.Select(action => action.Remove).OfType<RemoveFile>().ToLookup(file => LogPaths.Canonical(_table, file.Path));
        var isRemoved = (AddFile file) => removed.Contains(LogPaths.Canonical(_table, file.Path));
        var changed = winner.Select(action => action.Add).OfType<AddFile>().Where(file => file.DataChange)
            .Concat(table.Files.Where(file => removed[LogPaths.Canonical(_table, file.Path)].Any(remove => remove.DataChange)));
        return old.Removed.Any(isRemoved)
            || (_mode != CommitMode.Compact && table.WithFiles([.. changed]).Skipping(old.Scope).Files.Count > 0)
            ? "changed the rows to be replaced"
            : null;
    }

    /// <param name="current">The metadata that the version before ours has.</param>
    private IEnumerable<LogAction> Actions(
        IReadOnlyList<AddFile> files, IReadOnlyList<AddFile> removed, CommitDetails details, TableMetadata? current)
    {
        var (now, changesRows) = (Now(), _mode != CommitMode.Compact);
        var info = new CommitInfo(_id, now, _basis?.Version, _mode, PartitionColumns);
        yield return new LogAction(CommitInfo: info.ToJson(details, files, removed));
        if (current is null)
            yield return new LogAction(Protocol: FeatureGate.Default);
        if (current is null || _mode == CommitMode.Restore || _setsProperties || !HasOurLayout(current))
            yield return new LogAction(MetaData: _metadata);
        foreach (var marker in details.Markers)
            yield return new LogAction(Txn: marker with { LastUpdated = now });
        foreach (var file in removed)
        {
            yield return new LogAction(
                Remove: new RemoveFile(file.Path, now, changesRows, true, file.PartitionValues, file.Size, file.DeletionVector));
        }

        foreach (var file in files)
            yield return new LogAction(Add: file with { DataChange = changesRows });
    }
}
