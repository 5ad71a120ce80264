using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats;

internal static class FileDatasets
{
    /// <summary>Opens a file, a folder or a glob, reading only the start of each file.</summary>
    /// <exception cref="StudioException">It does not exist, holds no data, or cannot be read.</exception>
    public static Dataset Open(LakeLocation location, ReadOptions options, CancellationToken cancellation = default)
    {
        if (location.Find() is { IsFolder: false } entry)
            return Open(new LakeFile(location.Store, entry), options, cancellation);
        return Open(location.ToString(), DataFiles.Find(location, cancellation), options, cancellation);
    }

    /// <param name="earlier">Files beside them that are not read, but show the names, date order and number style.</param>
    internal static FolderDataset Open(
        string name, DataFiles found, ReadOptions options, CancellationToken cancellation, IReadOnlyList<LakeFile>? earlier = null)
    {
        if (found.Files.Count == 0)
            throw new ReadException(new Finding(FindingKind.PassedOver, FindingEffect.Fatal, name, "The folder holds no data files."));
        var context = Context(options, cancellation).Among(found.Files.Count);
        var partitions = PartitionFolders.Of(found.Files.Select(file => file.Entry.Path.RelativeTo(found.Root)));
        var files = FolderSurvey.Open([.. found.Files, .. earlier ?? []], context);
        var learned = earlier is [_, ..] ? TextFileGroup.Harmonize(files) : [.. files];
        return new FolderDataset(name, learned[..found.Files.Count], partitions, [.. found.Findings]);
    }

    internal static Dataset Open(LakeFile file, ReadOptions options, CancellationToken cancellation) =>
        FileFormats.Open(file, Context(options, cancellation));

    internal static OpenContext Context(ReadOptions options, CancellationToken cancellation)
    {
        options.Validate();
        return new OpenContext(options, cancellation) { Neighbours = new NeighbourHeaders(cancellation).For };
    }
}
