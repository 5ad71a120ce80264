using System.Collections.Concurrent;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;

namespace IngestStudio.Reading;

/// <summary>The saved choices at one moment. For each file, the most specific one that matches wins whole.</summary>
/// <param name="locate">The real locations that a file is known by.</param>
internal sealed class ChoiceRules(IEnumerable<SavedChoice> choices, Func<LakeLocation, string[]> locate) : IReadRules
{
    private readonly ConcurrentDictionary<SavedChoice, bool> _used = new();

    /// <summary>The most specific first.</summary>
    public IReadOnlyList<SavedChoice> Choices { get; } =
        [.. choices.OrderByDescending(choice => choice.Specificity).ThenBy(choice => choice.Location, StringComparer.Ordinal)];

    /// <summary>Hears once of each choice that applied to a file, on any thread.</summary>
    public Action<SavedChoice>? OnFirstUse { get; init; }

    /// <summary>For commands: the path as it was typed, and with the links in its folders followed.</summary>
    public static string[] LocalPathsOf(LakeLocation file) => file.Store.Unmount(file.Path).Store is LocalStore store
        ?
        [
            SavedChoice.Locate(store.Root, file.Path),
            SavedChoice.Locate(new LocalStore(Path.Join(store.Root, file.Path.Parent.ToString())).Root, LakePath.Parse(file.Path.Name)),
        ]
        : [file.ToString()];

    public SavedChoice? Find(LakeLocation file)
    {
        // A connection's file is the same from any lake.
        if (file.Store is not LocalStore && !MountedStore.MountOf(file.Path).IsRoot)
            return Choices.FirstOrDefault(choice => choice.Matches(SavedChoice.Locate(choice.Root, file.Path)));
        var locations = locate(file);
        return Choices.FirstOrDefault(choice => locations.Any(choice.Matches));
    }

    public ReadOptions? For(LakeFile file)
    {
        var choice = Find(file.Location);
        if (choice is not null && OnFirstUse is not null && _used.TryAdd(choice, true))
            OnFirstUse(choice);
        return choice?.Options;
    }
}
