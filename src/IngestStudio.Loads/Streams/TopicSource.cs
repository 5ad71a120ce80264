using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Loads.Streams;

/// <summary>A topic's events, batch by batch. Planning fetches them, so that a plan's ranges are known to fit in memory.</summary>
internal sealed class TopicSource : IStreamSource
{
    private const int BatchBytes = 32 << 20;
    private const int SampleEvents = 1000;

    /// <summary>After this many messages without one object, the topic is taken not to hold JSON.</summary>
    private const int MostEventsWithoutColumns = 1000;

    private readonly LoadDefinition _definition;
    private readonly TopicAddress _address;
    private readonly Broker _broker;
    private readonly TopicClient _client;
    private readonly TopicPosition _position;
    private EventBuffer _buffer;
    private EventBuffer _spare;
    private int _held;
    private TopicFetcher? _fetcher;
    private BatchPlan? _fetched;
    private Landmark? _landmark;
    private long[] _ends;
    private long[] _goal;

    private TopicSource(LoadDefinition definition, TopicAddress address, Broker broker, TopicClient client, long[] starts, long[] ends)
    {
        (_definition, _address, _broker, _client, _ends, _goal) = (definition, address, broker, client, ends, ends);
        _buffer = new EventBuffer(definition.Streaming.MaxEventsPerBatch, BatchBytes);
        _spare = new EventBuffer(definition.Streaming.MaxEventsPerBatch, BatchBytes);
        _position = new TopicPosition(address, starts, definition.Streaming.AllowDataLoss);
    }

    public long Backlog => _position.Before(_ends) + _held;

    public bool IsBehind { get; private set; }

    public bool IsDrained => _position.Before(_goal) == 0;

    public IReadOnlyDictionary<int, long> Offsets => _position.Committed;

    /// <param name="reached">Has no offsets at the first start.</param>
    public static TopicSource Open(LoadDefinition definition, ILakeResolver resolver, Checkpoint reached, CancellationToken cancellation)
    {
        var address = TopicAddress.Parse(definition.Source);
        var broker = resolver.BrokerOf(address);
        var client = new TopicClient(broker, address.Topic);
        try
        {
            var extents = client.Extents(cancellation);
            var ends = Array.ConvertAll(extents, extent => extent.End);
            var starts = reached.Offsets is { } offsets
                ? [.. Enumerable.Range(0, offsets.Keys.DefaultIfEmpty(-1).Max() + 1).Select(i => offsets.GetValueOrDefault(i))]
                : definition.Streaming switch
                {
                    { StartTime: { } time } => TimeSearch.Find(broker, address.Topic!, client, time, cancellation),
                    { StartAt: StreamOptions.Latest } => ends,
                    _ => Array.ConvertAll(extents, extent => extent.First),
                };
            return new TopicSource(definition, address, broker, client, starts, ends) { _landmark = reached.Landmark };
        }
        catch
        {
            client.Dispose();
            throw;
        }
    }

    /// <summary>The rows of the topic's newest events.</summary>
    public static Dataset Sample(LoadDefinition definition, ILakeResolver resolver, CancellationToken cancellation)
    {
        var address = TopicAddress.Parse(definition.Source);
        var events = TopicPeek.Read(resolver.BrokerOf(address), address.Topic!, SampleEvents, cancellation).Events;
        return EventDataset.Open(address, EventBuffer.Of(events), definition.Read, definition.Streaming.EventColumns, cancellation);
    }

    public BatchPlan? Next(CancellationToken cancellation)
    {
        _ends = _client.Ends(cancellation);
        var before = _position.Reached;
        if (_fetcher is null || !_position.Fits(_ends))
            (_fetcher, before) = (Connect(null, cancellation), []);
        var isSound = _fetcher.Fetch(_ends, isExact: false, cancellation);
        _position.Reached = [.. _fetcher.Positions];

        // What came before the gap is loaded, and the next batch finds out what is missing.
        if (!isSound)
            Disconnect();
        IsBehind = _position.Before(_ends) > 0;
        if (!_position.Reached.SequenceEqual(before) && _position.Ranges() is [_, ..] ranges)
            return _fetched = new BatchPlan { Offsets = ranges };

        // A fetcher that has only just started cannot have fallen behind.
        return isSound || before.Length > 0 ? null : throw Vanished();
    }

    public void Take(BatchPlan plan, Func<BatchInput, bool> load, CancellationToken cancellation)
    {
        if (!ReferenceEquals(plan, _fetched))
            FetchAgain(plan, cancellation);
        var rows = EventDataset.Open(_address, _buffer, _definition.Read, _definition.Streaming.EventColumns, cancellation);
        var landmark = Landmark.LastOf(_buffer) ?? _landmark;
        var input = new BatchInput(rows, new() { Offsets = _position.Ranges() }) { Warnings = _position.Warnings, Landmark = landmark };
        (_fetched, _held) = (null, 0);
        if (rows.Schema.Count > 0 && IsBehind && _fetcher is not null ? WhileFetchingAhead(() => load(input)) : load(input))
        {
            _position.Commit();
            _landmark = landmark;
            _buffer.Clear();
            (_buffer, _spare) = _fetcher?.Buffer == _spare ? (_spare, _buffer) : (_buffer, _spare);
        }
        else if (_buffer.Bytes > 0
            && (_buffer.Count >= MostEventsWithoutColumns || _buffer.Bytes >= BatchBytes || (!_definition.Watch && IsDrained)))
        {
            throw new TopicException(_address, $"none of the first {_buffer.Count:N0} messages is a JSON object with a field, so there "
                + "are no columns for a table. Check the topic, or declare a schema to have such messages quarantined.");
        }
        else
        {
            // Messages that gave no columns stay, and are quarantined with the first batch that has some.
            _held = _buffer.Count;
        }

        _buffer.MostEvents = _held + _definition.Streaming.MaxEventsPerBatch;
    }

    public void Dispose()
    {
        Disconnect();
        _client.Dispose();
    }

    /// <summary>Fetching takes one core, so the next batch is fetched into the spare buffer while this one is loaded.</summary>
    private bool WhileFetchingAhead(Func<bool> load)
    {
        var fetcher = _fetcher!;
        _spare.Clear();
        (fetcher.Buffer, _spare.MostEvents) = (_spare, _definition.Streaming.MaxEventsPerBatch);
        using var stop = new CancellationTokenSource();
        var ahead = Task.Factory.StartNew(
            () => fetcher.Fetch(_ends, isExact: false, stop.Token), stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var isLoaded = false;
        try
        {
            return isLoaded = load();
        }
        finally
        {
            stop.Cancel();
            Task.WaitAny(ahead);

            // The next batch then starts from the commit, and meets any fault itself.
            if (!isLoaded || ahead.Exception is not null || ahead is { IsCanceled: false, Result: false })
                Disconnect();
        }
    }

    /// <summary>Starts fetching from the last commit, or from wherever the topic now begins.</summary>
    private TopicFetcher Connect(BatchPlan? recorded, CancellationToken cancellation)
    {
        Disconnect();
        _buffer.Clear();
        var extents = _client.Extents(cancellation);
        _ends = Array.ConvertAll(extents, extent => extent.End);
        _goal = [.. _goal.Zip(_ends, Math.Min)];
        var replaced = _landmark?.IsReplaced(_broker, _address.Topic!, _client, extents, cancellation) == true ? _landmark : null;
        if (_position.Check(extents, recorded, replaced))
            _landmark = null;
        return new TopicFetcher(_broker, _address.Topic!, _client, _buffer, _position.Reached);
    }

    private void FetchAgain(BatchPlan recorded, CancellationToken cancellation)
    {
        using var fetcher = Connect(recorded, cancellation);
        var ends = _position.Reached.ToArray();
        foreach (var range in recorded.Offsets.Where(range => range.Partition < ends.Length))
            ends[range.Partition] = Math.Clamp(range.End, ends[range.Partition], _ends[range.Partition]);

        // The ranges did fit, but in another order of arrival the buffer would call itself full before their last events.
        (_buffer.MostEvents, _buffer.MostBytes) = (int.MaxValue, 2 * BatchBytes);
        if (!fetcher.Fetch(ends, isExact: true, cancellation))
            throw Vanished();
        (_buffer.MostBytes, _position.Reached) = (BatchBytes, [.. fetcher.Positions]);
        IsBehind = _position.Before(_ends) > 0;
    }

    private void Disconnect()
    {
        _fetcher?.Dispose();
        _fetcher = null;
    }

    private TopicException Vanished() => new(_address, "the broker did not have events that it had just listed.", isPassing: true);
}
