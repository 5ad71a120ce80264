using System.Collections.Concurrent;
using IngestStudio.Access;
using IngestStudio.State;

namespace IngestStudio.Develop;

/// <summary>The scripts that Viewers type. They are in memory, for one sign-in, and nobody else sees them.</summary>
internal sealed class PrivateDrafts(Sessions sessions)
{
    private readonly ConcurrentDictionary<Caller, ConcurrentDictionary<Guid, DocumentRecord>> _drafts = [];

    public ConcurrentDictionary<Guid, DocumentRecord> Of(Caller caller) => _drafts.GetOrAdd(caller with { Address = null }, _ =>
    {
        foreach (var gone in _drafts.Keys.Where(sessions.HasEnded))
            _drafts.TryRemove(gone, out var _);
        return [];
    });
}
