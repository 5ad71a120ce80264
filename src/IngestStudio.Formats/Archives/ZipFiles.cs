using System.IO.Compression;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Archives;

internal static class ZipFiles
{
    private const int MostEntries = 1000;

    /// <summary>The data files in an archive, in the order of their names; null if it is an Excel workbook.</summary>
    public static List<FileContent>? List(LakeFile file)
    {
        try
        {
            using var archive = new ZipArchive(new BufferedStream(file.OpenRead(), 1 << 16));
            if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)))
                return null;
            var entries = archive.Entries.Index().Where(entry => entry.Item.Length > 0 && !IsHidden(entry.Item))
                .OrderBy(entry => entry.Item.FullName, StringComparer.Ordinal).ToList();
            var fault = entries.Count switch
            {
                0 => "The archive holds no data files.",
                > MostEntries => $"The archive holds more than the limit of {MostEntries:N0} files. Unpack it into a folder.",
                _ when entries.Exists(entry => entry.Item.IsEncrypted) => "The archive is encrypted.",
                _ when archive.GetEntry("[Content_Types].xml") is not null || archive.GetEntry("mimetype") is not null =>
                    "This is an office document, but not an Excel workbook.",
                _ => null,
            };
            return fault is null
                ? [.. entries.Select(entry => PackedContent.ZipEntry(file, entry.Item, entry.Index, entries.Count == 1))]
                : throw ReadException.Unreadable(file, fault);
        }
        catch (Exception error) when (UnpackingStream.IsDamage(error))
        {
            throw UnpackingStream.Damaged(file.ToString(), "zip", error);
        }
    }

    // Nothing is ever written under an entry's name, so dots in it can do no harm.
    private static bool IsHidden(ZipArchiveEntry entry) =>
        DataFiles.IsHidden(
            LakePath.Parse(string.Join('/', entry.FullName.Replace('\0', '_').Split('/', '\\').Where(name => name != ".."))));
}
