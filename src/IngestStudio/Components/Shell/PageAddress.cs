using System.Collections.Immutable;
using Microsoft.AspNetCore.WebUtilities;

namespace IngestStudio.Components.Shell;

/// <summary>A page's URL, taken apart and unescaped. The first segment names the hub; view state is in the query.</summary>
public sealed record PageAddress
{
    private PageAddress(IReadOnlyList<string> segments) => Segments = segments;

    public IReadOnlyList<string> Segments { get; }

    private ImmutableSortedDictionary<string, string> Query { get; init; } =
        ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    /// <summary>The escaped path, without the query.</summary>
    public string Path => "/" + string.Join('/', Segments.Select(Uri.EscapeDataString));

    /// <summary>A query value, or null. An empty value is not the same as none.</summary>
    internal string? this[string name] => Query.GetValueOrDefault(name);

    internal static PageAddress Of(params IEnumerable<string> segments) => new([.. segments]);

    internal static PageAddress Parse(string relativeUrl)
    {
        var parts = relativeUrl.Split('#')[0].Split('?', 2);
        var address = Of(parts[0].Split('/', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString));
        return QueryHelpers.ParseQuery(parts.ElementAtOrDefault(1)).Aggregate(address, (all, pair) => all.With(pair.Key, pair.Value[^1]));
    }

    /// <summary>Sets a query value; null removes it.</summary>
    internal PageAddress With(string name, string? value) =>
        this with { Query = value is null ? Query.Remove(name) : Query.SetItem(name, value) };

    /// <summary>A query value that names a member of an enumeration, or null.</summary>
    internal T? Choice<T>(string name)
        where T : struct, Enum =>
        Enum.TryParse<T>(this[name], ignoreCase: true, out var choice) && Enum.IsDefined(choice) ? choice : null;

    internal PageAddress WithChoice<T>(string name, T? choice)
        where T : struct, Enum => With(name, choice?.ToString().ToLowerInvariant());

    public bool Equals(PageAddress? other) => ToString() == other?.ToString();

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    public override string ToString() =>
        Path + QueryString.Create(Query.Select(pair => KeyValuePair.Create(pair.Key, (string?)pair.Value)));
}
