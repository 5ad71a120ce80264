using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Reading;

namespace IngestStudio.Develop;

/// <param name="Kind">The name of one of Monaco's kinds, which picks the icon.</param>
/// <param name="Replaces">How many characters before the cursor give way to <paramref name="Text"/>.</param>
public sealed record Suggestion(string Label, string Text, string Kind, string? Detail, int Replaces);

/// <summary>Suggests lake paths within quotes, and elsewhere tables and the columns of what the text names. Calls block.</summary>
internal sealed partial class Completions(StudioLake lake, Warehouse catalog, ReadRules rules)
{
    private const int MaxPaths = 200;
    private const int MaxListed = 5000;
    private const int MaxSources = 4;

    /// <param name="before">The text up to the cursor. It may be half written, so it is searched and not parsed.</param>
    /// <param name="session">Has the temporary tables and views.</param>
    public IReadOnlyList<Suggestion> At(
        string before, string after, CellLanguage dialect, ScriptRunner session, CancellationToken cancellation)
    {
        if (OpenQuote().Match(before[(before.LastIndexOf('\n') + 1)..]) is { Success: true } quote)
            return Quietly(() => Paths(quote.Groups["path"].Value));

        var typed = NameBeingTyped().Match(before);
        var (qualifier, length) = (typed.Groups["qualifier"].Value.Trim('[', ']', '"'), typed.Groups["word"].Length);
        if (qualifier != "" && Quietly(() => catalog.Objects(qualifier)) is [_, ..] members)
            return [.. members.Select(entry => Table(entry, entry.Name.Name, SqlNames.Quote(entry.Name.Name, dialect)))];

        var tables = Quietly(() => catalog.Schemas().SelectMany(catalog.Objects));
        var text = $"{before} {after}";
        var words = Word().Matches(text).Select(word => word.Value.Trim('[', ']', '"')).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var ofTables = tables.Where(entry => words.Contains(entry.Name.Name)).Take(MaxSources)
            .SelectMany(entry => Quietly(() => catalog.Find(entry.Name, cancellation)?.Columns ?? []));
        var temporaries = Quietly(session.Temporaries);
        var ofTemporaries = temporaries.Where(found => words.Contains(found.Name)).SelectMany(found => found.Columns);
        var ofFiles = NamedPath().Matches(text).Select(path => path.Groups["path"].Value).Distinct().Take(MaxSources)
            .SelectMany(path => Quietly(() => ColumnsOf(path.Replace("''", "'", StringComparison.Ordinal), cancellation)));
        return
        [
            .. ofTemporaries.Concat(ofTables).Concat(ofFiles).DistinctBy(column => column.Name)
                .Select(column => new Suggestion(column.Name, SqlNames.Quote(column.Name, dialect), "Field", column.Type, length)),
            .. temporaries.Where(_ => qualifier == "")
                .Select(found => new Suggestion(found.Name, SqlNames.Quote(found.Name, dialect), "Struct", "temporary", length)),
            .. tables.Where(_ => qualifier == "").Select(entry => Table(entry, $"{entry.Name}", SqlNames.Quote(entry.Name, dialect))),
        ];

        Suggestion Table(CatalogEntry entry, string label, string sql) => new(label, sql, "Struct", entry.Kind.Noun(), length);
    }

    /// <summary>What is half typed often names nothing, which is no error.</summary>
    private static List<T> Quietly<T>(Func<IEnumerable<T>> find)
    {
        try
        {
            return [.. find()];
        }
        catch (StudioException)
        {
            return [];
        }
    }

    [GeneratedRegex("^(?:[^'`]|'[^']*'|`[^`]*`)*(?:'(?<path>[^']*)|`(?<path>[^`]*))$", RegexOptions.NonBacktracking)]
    private static partial Regex OpenQuote();

    [GeneratedRegex("""(?:(?<qualifier>\w+|\[[^\]\n]+\]|"[^"\n]+")\.)?(?<word>#?\w*)\z""", RegexOptions.RightToLeft)]
    private static partial Regex NameBeingTyped();

    [GeneratedRegex("""#?\w+|\[[^\]\n]+\]|"[^"\n]+["]""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\b(?:from|join|bulk)\s+(?:N?'(?<path>(?:[^'\n]|'')+)'|delta\.`(?<path>[^`\n]+)`)", RegexOptions.IgnoreCase)]
    private static partial Regex NamedPath();

    private IEnumerable<CatalogColumn> ColumnsOf(string path, CancellationToken cancellation) =>
        Delta.LakeData.Open(lake.Resolver.Resolve(path), rules.Attach(ReadOptions.Detect), cancellation).Schema
            .Select(column => new CatalogColumn(column.Name, Display.Shorten($"{column.Type}", 40)));

    private IEnumerable<Suggestion> Paths(string typed)
    {
        var cut = typed.LastIndexOf('/') + 1;
        var (folder, start) = (cut == 0 ? new LakeLocation(lake.Store, LakePath.Root) : lake.Resolver.Resolve(typed[..cut]), typed[cut..]);
        return folder.Store.List(folder.Path).Take(MaxListed).Concat(cut == 0 ? lake.Accounts() : [])
            .Where(entry => entry.Path.Name[0] is not ('.' or '_') && entry.Path.Name.Contains(start, StringComparison.OrdinalIgnoreCase))
            .Take(MaxPaths)
            .Select(entry => new Suggestion(
                entry.Path.Name, entry.Path.Name.Replace("'", "''", StringComparison.Ordinal), entry.IsFolder ? "Folder" : "File", null,
                start.Length));
    }
}
