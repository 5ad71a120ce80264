using System.Text.RegularExpressions;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The URIs by which the log names files. Writers differ in what they escape and in how they spell an absolute path.</summary>
internal static partial class LogPaths
{
    /// <summary>One unescaped spelling for each file: relative to the table if it lies within it.</summary>
    public static string Canonical(LakeLocation table, string uri)
    {
        var path = Unescape(uri);
        return Absolute().IsMatch(path) && table.Store.FromAbsolute(path) is { } inStore && inStore.IsWithin(table.Path)
            ? inStore.RelativeTo(table.Path).ToString()
            : path;
    }

    public static bool IsAbsolute(string uri) => Absolute().IsMatch(uri);

    /// <summary>A data file and, if it has one, the file of its deletion vector.</summary>
    public static IEnumerable<string> FilesOf(LakeLocation table, string uri, DeletionVector? vector) =>
        vector is not null && DeletedRows.UriOf(table, vector) is { } stored ? [uri, stored] : [uri];

    /// <summary>Null if the file is gone.</summary>
    /// <exception cref="DeltaException">The file lies outside the table's store.</exception>
    public static LakeFile? Find(LakeLocation table, string uri)
    {
        var entry = IsAbsolute(uri)
            ? table.Store.Find(table.Store.FromAbsolute(Unescape(uri))
                ?? throw new DeltaException(table, $"the log names a file outside this lake: {uri}"))
            : table.Combine(Unescape(uri)).Find() ?? table.Combine(uri).Find();
        return entry is { IsFolder: false } ? new LakeFile(table.Store, entry) : null;
    }

    private static string Unescape(string uri) => Uri.UnescapeDataString(FileScheme().Replace(uri, "/"));

    [GeneratedRegex("^(/|[A-Za-z][A-Za-z0-9+.-]*:/)")]
    private static partial Regex Absolute();

    [GeneratedRegex("^file:/(//)?(?!/)", RegexOptions.IgnoreCase)]
    private static partial Regex FileScheme();
}
