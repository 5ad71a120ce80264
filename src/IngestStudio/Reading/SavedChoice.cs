using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Reading;

/// <summary>Read options for a file, for all files in a folder, or for those that a glob matches.</summary>
internal sealed class SavedChoice
{
    private readonly string _fixedPart;

    // Lazy, because a command should not pay for patterns about other folders.
    private readonly Lazy<Glob[]> _globs;

    /// <param name="root">The real location that the pattern starts from.</param>
    public SavedChoice(string root, LakePath pattern, ReadOptions options)
    {
        (Root, Pattern, Options) = (root, pattern, options);
        _fixedPart = Locate(root, Glob.FixedPart(pattern));
        _globs = new(() => [new Glob(pattern.ToString()), new Glob($"{pattern}/**")]);
    }

    public string Root { get; }

    public LakePath Pattern { get; }

    public ReadOptions Options { get; }

    public string Location => Locate(Root, Pattern);

    /// <summary>Greater is more specific: a longer path before the first wildcard, then more characters that are not wildcards.</summary>
    public (int, int, int) Specificity =>
        (_fixedPart.Length, Location.Count(character => character is not ('*' or '?')), -Location.Count('*'));

    public static string Locate(string root, LakePath path) => $"{root.Replace(Path.DirectorySeparatorChar, '/').TrimEnd('/')}/{path}";

    /// <param name="file">A real location, as <see cref="Locate"/> writes it.</param>
    public bool Matches(string file)
    {
        if (file != _fixedPart && !file.StartsWith(_fixedPart.TrimEnd('/') + "/", StringComparison.Ordinal))
            return false;
        var start = Locate(Root, LakePath.Root).Length;
        return !Glob.HasWildcards(Pattern.ToString()) || (file.Length > start && _globs.Value.Any(glob => glob.IsMatch(file[start..])));
    }

    public string Notice(string name) => $"The choices saved for {name} apply: {ChoiceText.Summarize(Options)}.";
}
