using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>A stream between two faults: its source and table, opened at the checkpoint. After a fault, it is thrown away.</summary>
internal sealed class OpenStream : IDisposable
{
    private readonly StreamFolder _folder;
    private readonly StreamTable _table;
    private readonly IStreamSource _source;
    private readonly Upkeep _upkeep = new();
    private BatchPlan? _unfinished;
    private List<RunMarker>? _abandoned;

    /// <param name="files">Null for a topic.</param>
    public OpenStream(
        LoadDefinition definition, ILakeResolver resolver, LakeLocation? files, IMarkedTarget target, StreamFolder folder,
        CancellationToken cancellation)
    {
        (_folder, _table) = (folder, new StreamTable(definition, target, folder));
        _unfinished = folder.ReadPlan(_table.Page);
        var needsStart = _table.Checkpoint.Offsets is null && definition.Streaming.StartAt == StreamOptions.Latest;
        var reached = needsStart ? new Checkpoint { Offsets = folder.ReadStart() } : _table.Checkpoint;
        _source = files is null ? TopicSource.Open(definition, resolver, reached, cancellation) : new FileSource(definition, files, _table);
        if (needsStart && files is null)
            folder.WriteStart(_source.Offsets);
    }

    /// <summary>What the last batch of a run that ends is called, also in an earlier attempt at that run.</summary>
    public Guid RunId { get; init; }

    public bool IsBehind => _source.IsBehind;

    public bool IsDrained => _unfinished is null && _source.IsDrained;

    public long Version => _table.Target.Version;

    public IEnumerable<string> Leftovers => (_source as FileSource)?.Leftovers ?? [];

    public StreamProgress Progress => WithSource(_table.Checkpoint.Progress);

    /// <summary>Runs one batch; null if nothing was committed.</summary>
    /// <param name="begin">Names the batch, once it is planned.</param>
    /// <param name="planned">Called before the batch's work, which may be long, so that what waits behind it can be told.</param>
    public LoadResult? Step(Func<RunInfo> begin, Action planned, LoadMeter meter, CancellationToken cancellation)
    {
        if ((_unfinished ?? _source.Next(cancellation)) is not { } plan)
            return null;
        var (result, isRepeat) = (default(LoadResult), _unfinished is not null);
        _unfinished = null;
        planned();
        _table.Refresh(cancellation);
        if (!isRepeat)
            _folder.WritePlan(_table.Page, plan);
        var (run, page) = (begin(), _table.Page);
        _abandoned ??= RunMarker.AllIn(_table.Target.Home).FindAll(marker => marker.Run == RunId || _folder.IsOwnBatch(marker.Run));
        try
        {
            _source.Take(
                plan, input => (result = _table.Load(input, run, next => After(next, input), meter, cancellation)) is not null,
                cancellation);
        }
        catch (StudioException error) when (!error.IsPassing)
        {
            // The user has to change something, and that may call for another plan.
            _folder.DeletePlan();
            throw;
        }

        _folder.DeletePlan();
        _table.Refresh(CancellationToken.None);
        if (_table.Page != page)
        {
            // Whether or not its process lives, a batch that began before this commit can no longer make its own.
            RunMarker.CleanUp(_abandoned, _ => true);
            _abandoned = [];
        }

        return result;
    }

    /// <summary>Between two batches.</summary>
    public void KeepUp(string? user, CancellationToken cancellation)
    {
        if (_table.Target is DeltaTarget { Basis: { } table })
            _upkeep.Run(table, user, cancellation);
    }

    public void Dispose() => _source.Dispose();

    private Checkpoint After(Checkpoint checkpoint, BatchInput input) => checkpoint with
    {
        Offsets = _source is FileSource
            ? null
            : input.Taken.Offsets.Select(range => KeyValuePair.Create(range.Partition, range.End))
                .UnionBy(_source.Offsets, partition => partition.Key).ToDictionary(),
        Landmark = input.Landmark,
        Progress = WithSource(checkpoint.Progress),
    };

    private StreamProgress WithSource(StreamProgress progress) => _source is FileSource files
        ? progress with { Backlog = files.Backlog, SetAside = files.SetAside, Changed = files.Changed }
        : progress with { Backlog = _source.Backlog };
}
