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
    public static DataFiles Find(LakeLocation location, CancellationToken cancellation)
    {
        var (root, entries) = Enumerate(location);
        var files = new List<LakeFile>();
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            files.Add(new LakeFile(location.Store, entry));
        }

        if (files is [var named] && named.Entry.Path == location.Path)
            return new DataFiles(root, files, []);
        if (files.Count == 0 && root != location.Path)
            throw new LakeException(LakeFault.NotFound, $"{location}: no file matches.");
        var isData = files.OrderBy(file => file.Entry.Path.ToString(), StringComparer.Ordinal)
            .ToLookup(file => file.Length > 0 && !IsHidden(file.Entry.Path.RelativeTo(root)));
        return new DataFiles(root, [.. isData[true]], [.. isData[false]]);
    }

    /// <summary>Streams the files of a file, folder or glob, hidden ones too, in no particular order.</summary>
    /// <exception cref="LakeException">There is no such file or folder.</exception>
    public static (LakePath Root, IEnumerable<LakeEntry> Entries) Enumerate(LakeLocation location)
    {
        (LakePath Root, IEnumerable<LakeEntry> Entries) found = location.Find() switch
        {
            { IsFolder: false } file => (location.Path.Parent, [file]),
            not null => (location.Path, location.Store.List(location.Path, recursive: true).Where(entry => !entry.IsFolder)),
            _ when Glob.HasWildcards(location.Path.ToString()) => (Glob.FixedPart(location.Path), Glob.Expand(location)),
            _ => throw new LakeException(LakeFault.NotFound, $"{location}: no such file or folder."),
        };
        return (found.Root, found.Entries.Select(entry =>
        {
            // A file with a garbled name is listed as empty, and would be passed over. Opening it tells the two apart.
            if (entry is { Length: 0, Path.MayBeGarbled: true } && !IsHidden(entry.Path.RelativeTo(found.Root)))
                location.Store.OpenRead(entry).Dispose();
            return entry;
        }));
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
