using IngestStudio.Access;
using IngestStudio.State;

namespace IngestStudio.Develop;

/// <summary>The library as one window sees it. A Viewer may write queries but not change the library, so their drafts stay apart.</summary>
internal sealed class DocumentDesk(DocumentLibrary library, PrivateDrafts drafts, Visitor visitor)
{
    private const int MostPrivate = 100;

    private readonly Guid _window = Guid.NewGuid();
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

    /// <summary>Whose private drafts these are. Null for those who draft in the library.</summary>
    private Guid? Owner => visitor.Has(Role.Engineer) ? null : visitor.Caller.Session ?? _window;

    public IReadOnlyList<DocumentEntry> List() =>
    [
        .. (Owner is { } owner ? drafts.List(owner) : [])
            .Select(record => new DocumentEntry(record.Id, record.Name, record.IsNotebook, HasDraft: true))
            .UnionBy(library.List(), entry => entry.Id).OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase),
    ];

    public DocumentRecord Get(Guid id) => (Owner is { } owner ? drafts.Find(owner, id) : null) ?? library.Get(id);

    public Guid Create(string name, Document document)
    {
        if (Owner is not { } owner)
            return library.Create(name, document);
        if (drafts.List(owner).Count >= MostPrivate)
            throw new DevelopException($"You have {MostPrivate} unsaved scripts and notebooks. Close and discard some first.");
        var record = DocumentLibrary.NewRecord(name, document, List());
        KeepDraft(record, record.Draft!);
        return record.Id;
    }

    public void KeepDraft(DocumentRecord open, string json)
    {
        var draft = new DocumentRecord { Id = open.Id, Name = open.Name, IsNotebook = open.IsNotebook, Saved = open.Saved, Draft = json };
        if (Owner is not { } owner)
            library.KeepDraft(open, json);
        else if (json == open.Saved)
            DiscardDraft(open.Id);
        else if (drafts.Keep(owner, draft))
            _changed?.Invoke();
    }

    public void DiscardDraft(Guid id)
    {
        if (Owner is not { } owner)
            library.DiscardDraft(id);
        else if (drafts.Discard(owner, id))
            _changed?.Invoke();
    }
}
