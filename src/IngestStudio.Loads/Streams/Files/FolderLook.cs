using IngestStudio.Delta;
using IngestStudio.Formats.Folders;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>One listing of a source, held against the files that are known. Only the new ones are kept.</summary>
/// <param name="Fresh">Oldest first.</param>
/// <param name="Earlier">A few loaded files, which show a new one's column names, date order and number style.</param>
internal sealed record FolderLook(LakePath Root, List<LakeEntry> Fresh, List<LakeFile> Earlier, List<FileNotice> Changed)
{
    public const int MostNotices = 100;
    private const int EarlierFilesConsulted = 8;

    // What browsers, FTP clients and Hadoop call a file until it is whole.
    private static readonly string[] UnfinishedSuffixes = [".tmp", ".part", ".partial", ".filepart", ".crdownload", "._COPYING_"];

    /// <param name="table">Its own files are no source, even where a glob matches them.</param>
    public static FolderLook Take(LakeLocation source, LakeLocation table, KnownFiles known, CancellationToken cancellation)
    {
        if (DeltaTable.IsTable(source))
            throw new LoadException($"{source} is a Delta table, which cannot be loaded file by file. Use a watermark column instead.");
        var (root, entries) = DataFiles.Enumerate(source);
        var (look, holdsTable) = (new FolderLook(root, [], [], []), source.SharesStoreWith(table) && table.Path.IsWithin(root));
        var earlier = new EvenSample();
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            switch (known.IsUnchanged(entry))
            {
                case true:
                    earlier.Offer(entry);
                    break;
                case false when look.Changed.Count < MostNotices:
                    look.Changed.Add(
                        new FileNotice(source.Store.Describe(entry.Path), "It has changed since it was loaded, and is not loaded again."));
                    break;
                case null when entry.Length > 0 && (entry.Path == source.Path || IsData(entry.Path)):
                    look.Fresh.Add(entry);
                    break;
            }
        }

        look.Earlier.AddRange(earlier.Files.Select(entry => new LakeFile(source.Store, entry)));
        look.Fresh.Sort((a, b) => a.Modified == b.Modified ? ByPath(a, b) : a.Modified.CompareTo(b.Modified));
        return look;

        bool IsData(LakePath path) => !(holdsTable && path.IsWithin(table.Path)) && !DataFiles.IsHidden(path.RelativeTo(root))
            && !UnfinishedSuffixes.Any(suffix => path.ToString().EndsWith(suffix, StringComparison.OrdinalIgnoreCase));
    }

    private static int ByPath(LakeEntry a, LakeEntry b) => string.CompareOrdinal(a.Path.ToString(), b.Path.ToString());

    /// <summary>Files spread over the listing, and the first by path, which is the likeliest to have the header.</summary>
    private sealed class EvenSample
    {
        private List<LakeEntry> _spread = [];
        private LakeEntry? _first;
        private long _seen;
        private long _stride = 1;

        public IEnumerable<LakeEntry> Files => _first is null ? [] : _spread.Prepend(_first).Distinct();

        public void Offer(LakeEntry file)
        {
            _first = _first is null || ByPath(file, _first) < 0 ? file : _first;
            if (_seen++ % _stride == 0)
                _spread.Add(file);
            if (_spread.Count == EarlierFilesConsulted)
                (_spread, _stride) = ([.. _spread.Where((_, i) => i % 2 == 0)], _stride * 2);
        }
    }
}
