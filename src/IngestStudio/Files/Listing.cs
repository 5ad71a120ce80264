using System.Text;
using IngestStudio.Lake;

namespace IngestStudio.Files;

internal enum ListingOrder
{
    Name,
    Modified,
    Type,
    Size,
}

/// <summary>A folder's entries, or those that a search found, by name. <paramref name="IsCut"/>: there are more than these.</summary>
internal sealed record Listing(LakePath Folder, IReadOnlyList<LakeEntry> Entries, bool IsCut)
{
    public const int MaxEntries = 500_000;

    /// <param name="search">Part of a name, or a wildcard pattern for all of it. With a <c>/</c>, it is matched against the path.</param>
    public static Listing Read(LakeLocation folder, string search, bool recursive, CancellationToken cancellation, int limit = MaxEntries)
    {
        var found = Matching(folder.Store.List(folder.Path, recursive), folder.Path, search, cancellation).Take(limit + 1).ToList();
        var skipped = folder.Path.ToString().Length;
        var byName = found.Take(limit).OrderBy(entry => SortKey(entry.Path.ToString().AsSpan(skipped)), StringComparer.Ordinal);
        return new Listing(folder.Path, [.. byName], IsCut: found.Count > limit);
    }

    public static string ExtensionOf(LakeEntry entry) =>
        entry.IsFolder ? "" : Path.GetExtension(entry.Path.Name).TrimStart('.').ToLowerInvariant();

    public string NameOf(LakeEntry entry) => entry.Path.RelativeTo(Folder).ToString();

    /// <summary>Searches what was listed, without asking the store again.</summary>
    public Listing Narrow(string search, CancellationToken cancellation) =>
        this with { Entries = [.. Matching(Entries, Folder, search, cancellation)] };

    /// <summary>Folders come first in any order.</summary>
    public IReadOnlyList<LakeEntry> Sorted(ListingOrder order = ListingOrder.Name, bool descending = false)
    {
        IEnumerable<LakeEntry> sorted = order switch
        {
            ListingOrder.Modified => Entries.OrderBy(entry => entry.Modified),
            ListingOrder.Type => Entries.OrderBy(ExtensionOf, StringComparer.Ordinal),
            ListingOrder.Size => Entries.OrderBy(entry => entry.Length),
            _ => Entries,
        };
        var groups = (descending ? sorted.Reverse() : sorted).ToLookup(entry => entry.IsFolder);
        return [.. groups[true], .. groups[false]];
    }

    private static IEnumerable<LakeEntry> Matching(IEnumerable<LakeEntry> entries,
        LakePath folder, string search, CancellationToken cancellation)
    {
        var (glob, byPath) = (Glob.HasWildcards(search) ? new Glob(search, ignoreCase: true) : null, search.Contains('/'));
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            var name = byPath ? entry.Path.RelativeTo(folder).ToString() : entry.Path.Name;
            if (glob?.IsMatch(name) ?? name.Contains(search, StringComparison.OrdinalIgnoreCase))
                yield return entry;
        }
    }

    // Each number is led by its length, so that Day=2 is before Day=10 in plain text order, which is cheap to compare.
    private static string SortKey(ReadOnlySpan<char> name)
    {
        var key = new StringBuilder(name.Length + 8);
        while (!name.IsEmpty)
        {
            var digits = name.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : name.Length;
            var number = name[..digits].TrimStart('0');
            if (digits == 0)
                key.Append(char.ToLowerInvariant(name[0]));
            else
                key.Append('0').Append((char)number.Length).Append(number);
            name = name[Math.Max(1, digits)..];
        }

        return key.ToString();
    }
}
