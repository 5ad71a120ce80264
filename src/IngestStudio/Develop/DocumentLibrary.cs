using IngestStudio.Access;
using IngestStudio.Demo;
using IngestStudio.Hosting;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Develop;

internal sealed record DocumentEntry(Guid Id, string Name, bool IsNotebook, bool HasDraft);

/// <summary>The saved scripts and notebooks, and the drafts of those with unsaved edits. Calls block.</summary>
internal sealed class DocumentLibrary(IDbContextFactory<StudioDb> databases, StudioLake lake, Gate gate)
{
    private const int LongestName = 120;
    private const string Drafting = "Edit script";

    /// <summary>Raised on any thread when <see cref="List"/> would answer differently.</summary>
    public event Action? Changed;

    public IReadOnlyList<DocumentEntry> List()
    {
        using var db = databases.CreateDbContext();
        var entries = db.Documents.Select(found => new DocumentEntry(found.Id, found.Name, found.IsNotebook, found.Draft != null)).ToList();
        if (lake.IsDemo && !entries.Exists(entry => entry.Id == DemoTour.Id))
            entries.Add(new DocumentEntry(DemoTour.Id, DemoTour.Name, IsNotebook: true, HasDraft: false));
        return [.. entries.OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)];
    }

    public DocumentRecord Get(Guid id)
    {
        using var db = databases.CreateDbContext();
        return db.Documents.Find(id) ?? Shipped(id) ?? throw new DevelopException("This script or notebook was deleted, or never saved.");
    }

    /// <summary>A number is added to a name that is taken.</summary>
    public static DocumentRecord NewRecord(string name, Document document, IEnumerable<DocumentEntry> others)
    {
        var taken = others.Select(entry => entry.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        name = Display.Shorten(name.Trim() is { Length: > 0 } given ? given : "Untitled", LongestName - 10);
        var free = Enumerable.Range(2, taken.Count).Select(number => $"{name} {number}").Prepend(name).First(each => !taken.Contains(each));
        return new DocumentRecord { Id = Guid.NewGuid(), Name = free, IsNotebook = document.IsNotebook, Draft = document.ToJson() };
    }

    /// <summary>Starts an unsaved document.</summary>
    public Guid Create(string name, Document document)
    {
        gate.Demand(Role.Engineer, Drafting, name);
        var record = NewRecord(name, document, List());
        databases.Transact(db =>
        {
            db.Documents.Add(record);
            return db.SaveChanges();
        });
        Changed?.Invoke();
        return record.Id;
    }

    /// <param name="open">As its editor last saw it. It comes back if it was deleted meanwhile, so that no edit is lost.</param>
    public void KeepDraft(DocumentRecord open, string json)
    {
        gate.Demand(Role.Engineer, Drafting, open.Name);
        Change(open, record => record.Draft = json == record.Saved ? null : json);
    }

    /// <exception cref="DevelopException">Someone else has saved it since <paramref name="open"/> was read.</exception>
    public void Save(DocumentRecord open, string json) => gate.Run(Role.Engineer, "Save script", open.Name, () => Change(open, record =>
    {
        if (record.Saved != open.Saved && record.Saved != json)
            throw new DevelopException($"{record.Name} was saved in another window meanwhile. Choose Duplicate to keep your version too.");
        (record.Saved, record.Draft) = (json, null);
    }));

    public void Rename(DocumentRecord open, string name) => gate.Run(Role.Engineer, "Rename script", $"{open.Name} → {name}", () =>
    {
        if (name.Length is 0 or > LongestName)
            throw new DevelopException($"Enter a name of at most {LongestName} characters.");
        if (List().Any(entry => entry.Id != open.Id && entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            throw new DevelopException($"There is already a script or notebook named {name}.");
        Change(open, record => record.Name = name);
    });

    /// <summary>A document that was never saved goes with its draft.</summary>
    public void DiscardDraft(Guid id)
    {
        gate.Demand(Role.Engineer, Drafting, NameOf(id));
        databases.Transact(db => db.Documents.Where(record => record.Id == id && record.Saved == null).ExecuteDelete()
            + db.Documents.Where(record => record.Id == id).ExecuteUpdate(set => set.SetProperty(record => record.Draft, (string?)null)));
        Changed?.Invoke();
    }

    public void Delete(Guid id) => gate.Run(Role.Engineer, "Delete script", NameOf(id), () =>
    {
        databases.Transact(db => db.Documents.Where(record => record.Id == id).ExecuteDelete());
        Changed?.Invoke();
    });

    private string NameOf(Guid id) => List().FirstOrDefault(entry => entry.Id == id)?.Name ?? $"{id}";

    private DocumentRecord? Shipped(Guid id) => lake.IsDemo && id == DemoTour.Id
        ? new DocumentRecord { Id = id, Name = DemoTour.Name, IsNotebook = true, Saved = DemoTour.Notebook.ToJson() }
        : null;

    private void Change(DocumentRecord open, Action<DocumentRecord> change)
    {
        var isListedAnew = databases.Transact(db =>
        {
            var stored = db.Documents.Find(open.Id);
            var before = (stored?.Name, stored?.Draft is null);
            stored ??= db.Documents.Add(new() { Id = open.Id, Name = open.Name, IsNotebook = open.IsNotebook, Saved = open.Saved }).Entity;
            change(stored);
            db.SaveChanges();
            return before != (stored.Name, stored.Draft is null);
        });
        if (isListedAnew)
            Changed?.Invoke();
    }
}
