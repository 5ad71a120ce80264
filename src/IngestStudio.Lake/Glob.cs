using System.Text;
using System.Text.RegularExpressions;

namespace IngestStudio.Lake;

/// <summary>A path pattern: <c>*</c> and <c>?</c> match within a name, <c>**</c> across folders.</summary>
internal sealed class Glob
{
    private readonly Regex _matcher;

    public Glob(string pattern, bool ignoreCase = false)
    {
        var expression = new StringBuilder("^");
        for (var i = 0; i < pattern.Length; i++)
        {
            var (text, length) = pattern.AsSpan(i) switch
            {
                ['*', '*', '/', ..] => ("(?:.*/)?", 3),
                ['*', '*', ..] => (".*", 2),
                ['*', ..] => ("[^/]*", 1),
                ['?', ..] => ("[^/]", 1),
                _ => (Regex.Escape(pattern[i].ToString()), 1),
            };
            expression.Append(text);
            i += length - 1;
        }

        // No backtracking: the pattern comes from a user.
        var options = RegexOptions.NonBacktracking | RegexOptions.Singleline | RegexOptions.CultureInvariant;
        try
        {
            _matcher = new Regex(expression.Append(@"\z").ToString(), ignoreCase ? options | RegexOptions.IgnoreCase : options);
        }
        catch (NotSupportedException error)
        {
            throw new LakeException(LakeFault.InvalidPath, $"The pattern '{pattern[..Math.Min(40, pattern.Length)]}…' is too long.", error);
        }
    }

    public static bool HasWildcards(string text) => text.AsSpan().ContainsAny('*', '?');

    /// <summary>The folder above the first wildcard.</summary>
    public static LakePath FixedPart(LakePath pattern) =>
        LakePath.Parse(string.Join('/', pattern.Segments.TakeWhile(name => !HasWildcards(name))));

    /// <summary>The files that match, and the files within folders that match.</summary>
    public static IEnumerable<LakeEntry> Expand(LakeLocation pattern)
    {
        var covers = Covering(pattern.Path);
        return pattern.Store.ListIfPresent(FixedPart(pattern.Path), recursive: true)
            .Where(entry => !entry.IsFolder && covers(entry.Path.ToString()));
    }

    /// <summary>Tells whether a path matches, or lies within a folder that does.</summary>
    public static Func<string, bool> Covering(LakePath pattern)
    {
        var (itself, below) = (new Glob(pattern.ToString()), new Glob($"{pattern}/**"));
        return path => itself.IsMatch(path) || below.IsMatch(path);
    }

    public bool IsMatch(string text) => _matcher.IsMatch(text);
}
