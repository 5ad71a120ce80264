using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Folders;

/// <summary>The data files of a folder or glob, in the order of their paths.</summary>
/// <param name="Root">The folder that relative paths and <c>key=value</c> names count from.</param>
/// <param name="PassedOver">Marker, hidden and empty files.</param>
internal sealed partial record DataFiles(LakePath Root, IReadOnlyList<LakeFile> Files, IReadOnlyList<LakeFile> PassedOver)
{
    public const string RejectsSuffix = ".rejects.csv";

    /// <exception cref="LakeException">Nothing is there.</exception>
    public static DataFiles Find(LakeLocation location, CancellationToken cancellation, bool mayBeNone = false)
    {
        var found = location.Find();
        if (found is { IsFolder: false })
            return new DataFiles(location.Path.Parent, [new LakeFile(location.Store, found)], []);
        if (found is null && !Glob.HasWildcards(location.Path.ToString()))
            throw new LakeException(LakeFault.NotFound, $"{location}: no such file or folder.");

        var root = found is null ? Glob.FixedPart(location.Path) : location.Path;
        var entries = found is null ? Glob.Expand(location) : location.Store.List(root, recursive: true).Where(entry => !entry.IsFolder);
        var files = new List<LakeFile>();
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            files.Add(new LakeFile(location.Store, entry));
        }

        if (found is null && files.Count == 0 && !mayBeNone)
            throw new LakeException(LakeFault.NotFound, $"{location}: no file matches.");
        var isData = files.OrderBy(file => file.Entry.Path.ToString(), StringComparer.Ordinal)
            .ToLookup(file => file.Length > 0 && !IsHidden(file.Entry.Path.RelativeTo(root)));
        return new DataFiles(root, [.. isData[true]], [.. isData[false]]);
    }

    /// <summary>
    /// Names that start with <c>_</c> or <c>.</c> are not data, as in Spark; nor are rejects, notes, checksums and the leftovers of
    /// desktops.
    /// </summary>
    public static bool IsHidden(LakePath relative) =>
        relative.Name.EndsWith(RejectsSuffix, StringComparison.Ordinal) || SideFile().IsMatch(relative.Name)
        || relative.Segments.Any(
            name => name[0] == '.' || name.StartsWith("~$", StringComparison.Ordinal) || (name[0] == '_' && !name.Contains('=')));

    /// <summary>For work on single files, where an empty one is worth a word.</summary>
    public IEnumerable<LakeFile> IncludingEmpty =>
        Files.Concat(PassedOver.Where(file => !IsHidden(file.Entry.Path.RelativeTo(Root))))
            .OrderBy(file => file.Entry.Path.ToString(), StringComparer.Ordinal);

    public IEnumerable<Finding> Findings =>
        PassedOver.Take(20).Select(file => new Finding(FindingKind.PassedOver, FindingEffect.Noted, file.ToString(),
        file.Length == 0 && !IsHidden(file.Entry.Path.RelativeTo(Root))
            ? "The file is empty and was passed over."
            : "This marker, note or hidden file was passed over."));

    [GeneratedRegex(
        @"^(?:(?:readme|licen[cs]e|notice)(?:\.txt|\.md)?|manifest(?:\.json)?|thumbs\.db|desktop\.ini)$|\.(?:md5|sha1|sha256|crc)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex SideFile();
}
