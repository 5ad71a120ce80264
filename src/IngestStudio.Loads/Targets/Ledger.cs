using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

internal sealed record LedgerEntries(Ledger Ledger, IReadOnlyDictionary<string, string> Entries);

/// <summary>
/// What has gone into a table once and must not again, such as its source files. Each commit adds a page in the table's
/// <c>_loads</c> folder and names it in a <c>txn</c> action, so a page counts exactly if its rows were committed.
/// </summary>
internal sealed class Ledger
{
    public const string Folder = "_loads";
    private const int PagesBeforeAWholeOne = 20;

    private readonly LakeLocation _folder;
    private readonly string _application;
    private readonly long? _newest;
    private readonly Dictionary<string, string> _entries = [];
    private readonly int _pages;

    /// <param name="name"><c>files</c> or <c>replays</c>.</param>
    public Ledger(LakeLocation table, Snapshot? basis, string name)
    {
        (_folder, _application) = (table.Combine($"{Folder}/{name}"), $"ingeststudio.{name}");
        _newest = basis?.Markers.GetValueOrDefault(_application)?.Version;
        for (var number = _newest; number is not null; _pages++)
        {
            var page = Read(number.Value);
            foreach (var (key, value) in page.Entries)
                _entries.TryAdd(key, value);
            number = page.Previous < number ? page.Previous : null;
        }
    }

    public IReadOnlyDictionary<string, string> Entries => _entries;

    /// <summary>Writes a page, and gives the marker that makes it count.</summary>
    public AppTransaction Stage(IReadOnlyDictionary<string, string> entries)
    {
        var page = _pages < PagesBeforeAWholeOne
            ? new Page(_newest, entries)
            : new Page(null, entries.UnionBy(_entries, entry => entry.Key).ToDictionary());

        // Numbers come from the clock, so that runs that race or die never share one.
        for (var number = Math.Max((_newest ?? 0) + 1, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()); ; number++)
        {
            using var file = _folder.Store.Create(PageAt(number).Path);
            JsonSerializer.Serialize(file.Content, page, LoadDefinition.Json);
            if (file.TryPublish())
                return new AppTransaction(_application, number);
        }
    }

    public void Withdraw(AppTransaction marker) => _folder.Store.Delete(PageAt(marker.Version).Path);

    private LakeLocation PageAt(long number) => _folder.Combine($"{number}.v1.json");

    private Page Read(long number)
    {
        try
        {
            using var stream = PageAt(number).GetFile().OpenRead();
            return JsonSerializer.Deserialize<Page>(stream, LoadDefinition.Json) is { Entries: not null } page
                ? page
                : throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or LakeException { Fault: LakeFault.NotFound })
        {
            throw new LoadException($"{PageAt(number)} is missing or damaged, so what the table already has is not known. Bring the file "
                + "back, or load into a new table.");
        }
    }

    private sealed record Page(long? Previous, IReadOnlyDictionary<string, string> Entries);
}
