namespace IngestStudio.Topics.Events;

/// <summary>One message of a topic.</summary>
/// <param name="Body">Null in a tombstone.</param>
internal sealed record TopicEvent(int Partition, long Offset, DateTimeOffset? Time, string? Key, byte[]? Body);

/// <param name="Time">Milliseconds since 1970; negative if the event has none.</param>
/// <param name="Length">Of the body, or <see cref="EventBuffer.NoBody"/>.</param>
internal readonly record struct EventEntry(int Partition, long Offset, long Time, int Start, int Length);

/// <summary>Events with their bodies end to end in one array, which is kept from batch to batch.</summary>
internal sealed class EventBuffer(int mostEvents, int mostBytes)
{
    public const int NoBody = -1;

    private static readonly long LatestTime = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    private readonly List<EventEntry> _entries = [];
    private readonly List<string?> _keys = [];
    private byte[] _bodies = [];

    public bool KeepsKeys { get; init; }

    public int MostEvents { get; set; } = mostEvents;

    public int MostBytes { get; set; } = mostBytes;

    public int Count => _entries.Count;

    public int Bytes { get; private set; }

    /// <summary>The event that fills it is taken whole, however large.</summary>
    public bool IsFull => Count >= MostEvents || Bytes >= MostBytes;

    public EventEntry this[int index] => _entries[index];

    public static EventBuffer Of(IEnumerable<TopicEvent> events)
    {
        var buffer = new EventBuffer(int.MaxValue, int.MaxValue);
        foreach (var (partition, offset, time, key, body) in events)
            buffer.Add(partition, offset, time?.ToUnixTimeMilliseconds() ?? -1, key, body is null ? NoBody : buffer.Stage(body));
        return buffer;
    }

    public ReadOnlySpan<byte> BodyOf(int index) => _bodies.AsSpan(_entries[index].Start, Math.Max(0, _entries[index].Length));

    /// <summary>Where an event's body starts; for <see cref="Count"/>, where the last one ends.</summary>
    public int StartOf(int index) => index < Count ? _entries[index].Start : Bytes;

    public TopicEvent EventAt(int index)
    {
        var (partition, offset, time, _, length) = _entries[index];
        return new TopicEvent(partition, offset, time < 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(time),
            KeepsKeys ? _keys[index] : null, length == NoBody ? null : BodyOf(index).ToArray());
    }

    /// <summary>Copies a body, which is kept only if <see cref="Add"/> follows. Gives its length.</summary>
    public int Stage(ReadOnlySpan<byte> body)
    {
        var needed = Bytes + (long)body.Length;
        if (needed > _bodies.Length)
            Array.Resize(ref _bodies, (int)Math.Min(Array.MaxLength, Math.Max(needed, Math.Min(needed * 2, MostBytes + (1L << 20)))));
        body.CopyTo(_bodies.AsSpan(Bytes));
        return body.Length;
    }

    public void Add(int partition, long offset, long time, string? key, int length)
    {
        // Producers set the time, and some set it in another unit.
        _entries.Add(new EventEntry(partition, offset, time > LatestTime ? -1 : time, Bytes, length));
        Bytes += Math.Max(0, length);
        if (KeepsKeys)
            _keys.Add(key);
    }

    public void Clear()
    {
        _entries.Clear();
        _keys.Clear();
        Bytes = 0;
    }
}
