namespace IngestStudio.Loads.Targets;

/// <summary>
/// What has gone into a table once and must not again, such as its source files. Each commit adds a page that refers to the one
/// before, and takes in earlier pages that are no larger than itself, so the chain stays short and large pages are rarely rewritten.
/// </summary>
/// <param name="name"><c>files</c> or <c>replays</c>.</param>
internal sealed class Ledger(IMarkedTarget table, string name)
{
    public const string Folder = "_loads";
    private const int SmallPageBytes = 16 << 10;

    private readonly MarkedPages _pages = new(table.Home.Combine($"{Folder}/{name}"), $"ingeststudio.{name}");

    /// <summary>The number of the newest page.</summary>
    public long? Newest => table.MarkOf(_pages.Mark);

    /// <summary>Newest first, a page at a time.</summary>
    /// <param name="after">Pages up to this one are known already, though some of their entries may come again.</param>
    public IEnumerable<KeyValuePair<string, string>> Entries(long? after = null)
    {
        for (var number = Newest; number > (after ?? -1);)
        {
            var page = Read(number.Value);
            foreach (var entry in page.Entries)
                yield return entry;
            number = page.Previous;
        }
    }

    public StagedPage Add(IReadOnlyDictionary<string, string> entries)
    {
        var (all, previous) = (entries.ToDictionary(), Newest);
        var bytes = (long)SmallPageBytes + entries.Sum(entry => entry.Key.Length + entry.Value.Length);
        while (previous is { } number && _pages.At(number).FindFile()?.Length is { } length && length <= bytes)
        {
            var page = Read(number);
            foreach (var (key, value) in page.Entries)
                all.TryAdd(key, value);
            (previous, bytes) = (page.Previous, bytes + length);
        }

        return _pages.Stage(new Page(previous, all), Newest, previous);
    }

    public StagedPage Remove(Func<string, bool> isForgotten) => _pages.Stage(
        new Page(null, Entries().Where(entry => !isForgotten(entry.Key)).DistinctBy(entry => entry.Key).ToDictionary()), Newest);

    private Page Read(long number) => _pages.TryRead<Page>(number) is { Entries: not null } page && !(page.Previous >= number)
        ? page
        : throw table.Lost(_pages, number);

    private sealed record Page(long? Previous, IReadOnlyDictionary<string, string> Entries);
}
