using System.Collections.Concurrent;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Folders;

/// <summary>Finds the header that most files of a folder have, for a file that lost its own.</summary>
internal sealed class NeighbourHeaders(CancellationToken cancellation)
{
    private const int FilesAsked = 6;
    private const int EntriesListed = 2000;

    private readonly ConcurrentDictionary<(LakeLocation, string), IReadOnlyList<string>?> _known = new();

    public IReadOnlyList<string>? For(LakeFile file) =>
        _known.GetOrAdd((file.Location.Parent, Path.GetExtension(file.Entry.Path.Name)), _ => file.Store
        .List(file.Entry.Path.Parent).Take(EntriesListed)
        .Where(entry => entry is { IsFolder: false, Length: > 0 } && entry.Path != file.Entry.Path
            && !DataFiles.IsHidden(LakePath.Parse(entry.Path.Name))
            && Path.GetExtension(entry.Path.Name) == Path.GetExtension(file.Entry.Path.Name))
        .OrderByDescending(entry => entry.Path.Name.AsSpan().CommonPrefixLength(file.Entry.Path.Name))
        .ThenBy(entry => entry.Path.Name, StringComparer.Ordinal)
        .Take(FilesAsked).Select(entry => HeaderOf(new LakeFile(file.Store, entry))).OfType<IReadOnlyList<string>>()
        .GroupBy(names => string.Join('\n', names)).MaxBy(group => group.Count())?.First());

    private IReadOnlyList<string>? HeaderOf(LakeFile file)
    {
        try
        {
            var context = new OpenContext(ReadOptions.Detect, cancellation) { SampleBytes = 16 << 10 };
            return FileFormats.Open(file, context) is DelimitedFile { Fatal: null } text ? text.TextPlan.Layout.Names : null;
        }
        catch (StudioException)
        {
            // A neighbour that cannot be read just has no say.
            return null;
        }
    }
}
