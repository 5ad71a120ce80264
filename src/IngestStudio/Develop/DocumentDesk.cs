using System.Collections.Concurrent;
using IngestStudio.Access;
using IngestStudio.State;

namespace IngestStudio.Develop;

/// <summary>The library as one window sees it. A Viewer may write queries but not change the library, so their drafts stay apart.</summary>
internal sealed class DocumentDesk(DocumentLibrary library, PrivateDrafts drafts, Visitor visitor)
{
    private const int MostPrivate = 100;

    private Action? _changed;

    /// <inheritdoc cref="DocumentLibrary.Changed"/>
    public event Action? Changed
    {
        add
        {
            library.Changed += value;
            _changed += value;
        }

        remove
        {
            library.Changed -= value;
            _changed -= value;
        }
    }

    private ConcurrentDictionary<Guid, DocumentRecord>? Own => visitor.Has(Role.Engineer) ? null : drafts.Of(visitor.Caller);

    public IReadOnlyList<DocumentEntry> List() =>
    [
        .. (Own?.Values ?? []).Select(record => new DocumentEntry(record.Id, record.Name, record.IsNotebook, HasDraft: true))
            .UnionBy(library.List(), entry => entry.Id).OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase),
    ];

    public DocumentRecord Get(Guid id) => Own?.GetValueOrDefault(id) ?? library.Get(id);

    public Guid Create(string name, Document document)
    {
        if (Own is not { } own)
            return library.Create(name, document);
        if (own.Count >= MostPrivate)
            throw new DevelopException($"You have {MostPrivate} unsaved scripts and notebooks. Close and discard some first.");
        var record = DocumentLibrary.NewRecord(name, document, List());
        KeepDraft(record, record.Draft!);
        return record.Id;
    }

    public void KeepDraft(DocumentRecord open, string json)
    {
        if (Own is not { } own)
        {
            library.KeepDraft(open, json);
        }
        else if (json == open.Saved)
        {
            DiscardDraft(open.Id);
        }
        else
        {
            var isNew = !own.ContainsKey(open.Id);
            own[open.Id] = new() { Id = open.Id, Name = open.Name, IsNotebook = open.IsNotebook, Saved = open.Saved, Draft = json };
            if (isNew)
                _changed?.Invoke();
        }
    }

    public void DiscardDraft(Guid id)
    {
        if (Own is not { } own)
            library.DiscardDraft(id);
        else if (own.TryRemove(id, out _))
            _changed?.Invoke();
    }
}
