using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Reconciles actions, given in the order of their versions, into a table's state.</summary>
internal sealed class LogReplay(LakeLocation table)
{
    private readonly Dictionary<string, (long Order, AddFile File)> _files = [];
    private readonly Dictionary<(string Path, string? Vector), RemoveFile> _tombstones = [];
    private readonly Dictionary<string, AppTransaction> _markers = [];
    private readonly Dictionary<string, DomainMetadata> _domains = [];
    private Protocol? _protocol;
    private TableMetadata? _metadata;
    private long _order;

    public static LogReplay From(Snapshot known) => new LogReplay(known.Location).Apply(
        known.Tombstones.Select(file => new LogAction(Remove: file))
            .Concat(known.Files.Select(file => new LogAction(Add: file)))
            .Concat(known.Markers.Values.Select(marker => new LogAction(Txn: marker)))
            .Concat(known.Domains.Select(domain => new LogAction(DomainMetadata: domain)))
            .Append(new LogAction(Protocol: known.Protocol, MetaData: known.Metadata)));

    public LogReplay Apply(IEnumerable<LogAction> actions)
    {
        foreach (var action in actions)
        {
            (_protocol, _metadata) = (action.Protocol ?? _protocol, action.MetaData ?? _metadata);
            if (action.Txn is { } marker)
                _markers[marker.AppId] = marker;
            if (action.DomainMetadata is { } domain)
                _domains[domain.Domain] = domain;
            if (action.Remove is { } remove)
                Remove(remove);
            if (action.Add is { } add)
                Add(add);
        }

        return this;
    }

    public Snapshot ToSnapshot(long version, LakeFile? origin) => _protocol is null || _metadata is null
        ? throw new DeltaException(table, $"the log has no {(_protocol is null ? "protocol" : "metaData")} action.")
        : new Snapshot(table, version, _protocol, _metadata)
        {
            Origin = origin,
            Files = [.. _files.Values.OrderBy(file => file.Order).Select(file => file.File)],
            Tombstones = [.. _tombstones.Values],
            Markers = _markers,
            Domains = [.. _domains.Values.Where(domain => !domain.Removed)],
        };

    private void Add(AddFile file)
    {
        var path = LogPaths.Canonical(table, file.Path);
        _files[path] = (_order++, file);
        _tombstones.Remove((path, file.DeletionVector?.UniqueId()));
    }

    private void Remove(RemoveFile file)
    {
        // A commit that deletes rows adds the file with a new vector and removes it with the old one, in either order.
        var (path, vector) = (LogPaths.Canonical(table, file.Path), file.DeletionVector?.UniqueId());
        if (_files.TryGetValue(path, out var live) && live.File.DeletionVector?.UniqueId() == vector)
            _files.Remove(path);
        _tombstones[(path, vector)] = file;
    }
}
