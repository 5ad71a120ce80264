using System.Security.Cryptography;
using System.Text;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>
/// What one stream, which is one source for one table, keeps in the table's <c>_loads/streams</c>: its lock, its checkpoint, and the
/// plan of the batch that is under way.
/// </summary>
internal sealed class StreamFolder
{
    private const string StateExtension = "state";

    private readonly LakeLocation _folder;
    private readonly string _batchEnding;

    /// <param name="files">Null for a topic.</param>
    public StreamFolder(LoadDefinition definition, LakeLocation? files, LakeLocation table)
    {
        var source = files is null ? definition.Source : new KnownFiles(files, table).KeyOf(files.Path);
        var id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(source)))[..16];
        _folder = table.Combine($"{Ledger.Folder}/streams/{id}");
        _batchEnding = id[..6];
        Pages = new MarkedPages(_folder, $"ingeststudio.stream.{id}");
    }

    public MarkedPages Pages { get; }

    private LakeLocation PlanFile => _folder.Combine("plan.v1.json");

    private LakeLocation StartFile => _folder.Combine("start.v1.json");

    /// <summary>Files of rejected rows are named by their batch, so its id ends in a way that tells whose they are.</summary>
    public Guid NewBatchId() => Guid.Parse($"{Guid.CreateVersion7():N}"[..^_batchEnding.Length] + _batchEnding);

    public bool IsOwnBatch(Guid id) => $"{id}".EndsWith(_batchEnding, StringComparison.Ordinal);

    public IDisposable? TryLock() => _folder.Store.TryLock(_folder.Path.Combine("lock"));

    /// <summary>A plan or a start that was passed over for its name could lose events.</summary>
    public void RefuseNewer() => FormatVersions.RefuseNewerIn(_folder);

    public Checkpoint ReadCheckpoint(IMarkedTarget table) => table.MarkOf(Pages.Mark) is { } page
        ? Pages.TryRead<Checkpoint>(page) ?? throw table.Lost(Pages, page)
        : new Checkpoint();

    public EventTimeState ReadEventTime(EventTimeOptions options, IMarkedTarget table, long page)
    {
        try
        {
            using var stored = new BufferedStream(Pages.At(page, StateExtension).GetFile().OpenRead());
            return EventTimeState.Restore(options, stored);
        }
        catch (LakeException error) when (error.Fault == LakeFault.NotFound)
        {
            throw table.Lost(Pages, page) is { IsPassing: true } overtaken ? overtaken : EventTimeState.Damaged();
        }
    }

    public void WriteEventTime(EventTimeState state, long page)
    {
        using var file = _folder.Store.Create(Pages.At(page, StateExtension).Path);
        state.Save(file.Content);
        file.Replace();
    }

    /// <summary>The batch that was begun after this checkpoint and never committed.</summary>
    public BatchPlan? ReadPlan(long? page) =>
        StoredJson.TryRead<Intent>(PlanFile) is { } intent && intent.After == page ? intent.Plan : null;

    public void WritePlan(long? page, BatchPlan plan) => StoredJson.Write(PlanFile, new Intent(page, plan));

    public void DeletePlan() => _folder.Store.Delete(PlanFile.Path);

    /// <summary>Where "latest" was when the stream first started, so that a restart before its first batch misses nothing.</summary>
    public IReadOnlyDictionary<int, long>? ReadStart() => StoredJson.TryRead<Dictionary<int, long>>(StartFile);

    public void WriteStart(IReadOnlyDictionary<int, long> offsets) => StoredJson.Write(StartFile, offsets);

    public void DeleteStart() => _folder.Store.Delete(StartFile.Path);

    /// <summary>For the holder of the lock: removes the files that an earlier holder died writing.</summary>
    public void Tidy() => _folder.Store.DeleteUnpublished(_folder.Path, _ => true);

    private sealed record Intent(long? After, BatchPlan Plan);
}
