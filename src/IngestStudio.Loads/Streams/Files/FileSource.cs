using System.Diagnostics;
using IngestStudio.Formats.Folders;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>The new files of a folder or glob, each once.</summary>
internal sealed class FileSource(LoadDefinition definition, LakeLocation source, StreamTable table) : IStreamSource
{
    /// <summary>After a listing, the next waits this many times as long as it took, so a huge folder cannot keep a core busy.</summary>
    private const int RestPerListing = 9;

    private readonly KnownFiles _known = new(source, table.Target.Home);
    private readonly Arrivals _arrivals = new(source.Store, TimeSpan.FromSeconds(definition.Streaming.SettleSeconds));
    private readonly Queue<LakeEntry> _ready = [];
    private Dictionary<LakeEntry, string> _setAside = [];
    private FolderLook? _look;
    private long _nextLook;

    public long Backlog => _ready.Count + _arrivals.Unfinished.Count;

    public bool IsBehind => _ready.Count > 0;

    public bool IsDrained => _look is not null && _ready.Count == 0;

    public IReadOnlyDictionary<int, long> Offsets { get; } = new Dictionary<int, long>();

    public IReadOnlyList<FileNotice> Changed => _look?.Changed ?? [];

    public IReadOnlyList<FileNotice> SetAside =>
        [.. _setAside.Take(FolderLook.MostNotices).Select(file => new FileNotice(source.Store.Describe(file.Key.Path), file.Value))];

    /// <summary>What a run that ends has to say about the files that it left.</summary>
    public IEnumerable<string> Leftovers =>
        Changed.Select(file => $"{file.File} has changed since it was loaded, and is not loaded again.")
            .Concat(SetAside.Select(file => $"{file.File} was set aside. {file.Reason}"))
            .Concat(_arrivals.Unfinished.Take(FolderLook.MostNotices)
                .Select(file => $"{source.Store.Describe(file.Path)} is still being written, and is left for the next run."));

    public BatchPlan? Next(CancellationToken cancellation)
    {
        if (_look is null || (definition.Watch && _ready.Count == 0 && Stopwatch.GetTimestamp() >= _nextLook))
            Poll(cancellation);
        var files = new List<PlannedFile>();
        while (files.Count < definition.Streaming.MaxFilesPerBatch && _ready.TryDequeue(out var file))
            files.Add(new PlannedFile(file.Path.RelativeTo(_look!.Root).ToString(), file.Version));
        return files.Count == 0 ? null : new BatchPlan { Files = files };
    }

    public void Take(BatchPlan plan, Func<BatchInput, bool> load, CancellationToken cancellation)
    {
        if (_look is null)
            Poll(cancellation);
        var (look, ledger) = (_look!, _known.CatchUp(table.Target));

        // A file that has changed or gone since it was planned is met again by a later listing.
        var files = (from planned in plan.Files
                     let entry = source.Store.Find(look.Root.Combine(planned.Path))
                     where entry?.Version == planned.Version && _known.IsUnchanged(entry) is null && !_setAside.ContainsKey(entry)
                     select new LakeFile(source.Store, entry)).ToList();

        // Loaded files are often moved to an archive.
        look.Earlier.RemoveAll(file => !file.IsCurrent());
        while (files.Count > 0)
        {
            var batch = new FileBatch(
                definition, source.ToString(), new DataFiles(look.Root, files, []), look.Earlier, table, cancellation);
            var faults = batch.Load(rows => load(new BatchInput(rows, new BatchPlan { Files = [.. files.Select(Planned)] })
            {
                Pages = [_ => ledger.Add(files.ToDictionary(file => _known.KeyOf(file.Entry.Path), file => file.Entry.Version))],
            }));
            if (faults.Count == 0)
                break;
            foreach (var (file, reason) in faults)
                _setAside[file.Entry] = reason;
            files = files.FindAll(file => !_setAside.ContainsKey(file.Entry));
        }

        if (look.Earlier.Count == 0)
            look.Earlier.AddRange(files.Take(1));

        PlannedFile Planned(LakeFile file) => new(file.Entry.Path.RelativeTo(look.Root).ToString(), file.Entry.Version);
    }

    public void Dispose()
    {
    }

    /// <summary>A run that ends polls only once, so it gives young files their time.</summary>
    private void Poll(CancellationToken cancellation)
    {
        Look(cancellation);
        if (definition.Watch || _arrivals.Unfinished.Count == 0)
            return;
        cancellation.Sleep(_arrivals.Wait + TimeSpan.FromMilliseconds(20));
        Look(cancellation);
    }

    private void Look(CancellationToken cancellation)
    {
        _known.CatchUp(table.Target);
        var started = Stopwatch.GetTimestamp();
        _look = FolderLook.Take(source, table.Target.Home, _known, cancellation);
        _nextLook = started + ((Stopwatch.GetTimestamp() - started) * (RestPerListing + 1));

        // An entry holds the file's version, so one that has been mended is new again.
        _setAside = _look.Fresh.Where(_setAside.ContainsKey).ToDictionary(file => file, file => _setAside[file]);
        _ready.Clear();
        _arrivals.Sift(_look.Fresh.Where(file => !_setAside.ContainsKey(file))).ForEach(_ready.Enqueue);
        _look = _look with { Fresh = [] };
    }
}
