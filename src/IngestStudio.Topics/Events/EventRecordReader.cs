using System.Text;
using System.Text.Unicode;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;

namespace IngestStudio.Topics.Events;

/// <summary>
/// Parses each body on its own. A body is one object, an array of objects, or objects one after another; any other is rejected whole.
/// </summary>
internal sealed class EventRecordReader : RecordReader
{
    private readonly EventRecords _source;
    private readonly EventBuffer _events;
    private readonly ReadContext _context;
    private readonly int _first;
    private readonly int _end;
    private readonly Queue<Range> _waiting = new();
    private int _index;
    private Range _current;

    public EventRecordReader(EventRecords source, Slice slice, ReadContext context)
    {
        (_source, _events, _context) = (source, source.Events, context);
        (_first, _end) = ((int)slice.Start, (int)slice.End);
        _index = _first - 1;
    }

    public override long Line => _index + 1;

    public override long BytesRead => _events.StartOf(Math.Max(_index, _first)) - _events.StartOf(_first);

    private static ReadOnlySpan<byte> Blanks => " \t\r\n\0"u8;

    public override bool Next()
    {
        while (End is null)
        {
            if (_waiting.TryDequeue(out _current))
            {
                JsonTape.Parse(_events.BodyOf(_index)[_current], isFinal: true, wraps: false, Tape);
                return true;
            }

            if (++_index >= _end)
                End = new SliceEnd(_end, 0);
            else if (BytesRead > _context.ByteBudget)
                End = new SliceEnd(_index, 0, StopReason.BudgetSpent);
            else if (ParseEvent())
                return true;
        }

        return false;
    }

    public override Finding Reject(FindingKind kind, string message) =>
        Here(kind, FindingEffect.Rejected, message) with { RawText = Encoding.UTF8.GetString(_events.BodyOf(_index)[_current]) };

    public override void Dispose()
    {
    }

    /// <summary>What may stand before the JSON: a byte order mark, or a schema registry's zero and four bytes of ID.</summary>
    private static int PrefixOf(ReadOnlySpan<byte> body) =>
        body is [0, _, _, _, _, (byte)'{' or (byte)'[', ..] ? 5 : body.StartsWith("\uFEFF"u8) ? 3 : 0;

    /// <summary>True if the body is one object, which is then on the tape. Runs per event, so that path must not allocate.</summary>
    private bool ParseEvent()
    {
        var body = _events.BodyOf(_index);
        var start = PrefixOf(body);
        _current = start..;
        if (_events[_index].Length == EventBuffer.NoBody)
            return Pass(Here(FindingKind.Filtered, FindingEffect.Filtered, "The message is a tombstone: it has no body."));
        if (!Utf8.IsValid(body[start..]))
            return Pass(Reject(FindingKind.InvalidBytes, "The message holds bytes that are not valid UTF-8."));
        body = body.TrimEnd(Blanks);
        if (body.Length <= start)
            return Pass(Reject(FindingKind.BrokenRecord, "The message is empty."));
        var parse = JsonTape.Parse(body[start..], isFinal: true, wraps: false, Tape);
        if (start + parse.Length == body.Length && FaultOf(parse) is null)
            return true;
        if ((parse.Length == 0 ? FaultOf(parse) : Split(body, start, parse.Length)) is { } fault)
        {
            _waiting.Clear();
            return Pass(Reject(FindingKind.BrokenRecord, fault));
        }

        return _waiting.Count == 0 && Pass(Here(FindingKind.EmptyArray, FindingEffect.Filtered, "The message is an empty array."));
    }

    /// <summary>Queues the objects of a body whose first value, of this length, is on the tape. Gives what is wrong, if anything.</summary>
    private string? Split(ReadOnlySpan<byte> body, int at, int firstLength)
    {
        if (Tape.KindOf(0) == NodeKind.Array && at + firstLength == body.Length)
        {
            at += body[at..].IndexOf((byte)'[') + 1;
            body = body[..^1];
        }

        while (body[at..].IndexOfAnyExcept(" \t\r\n,"u8) is >= 0 and var gap)
        {
            at += gap;
            var parse = JsonTape.Parse(body[at..], isFinal: true, wraps: false, Tape);
            if (FaultOf(parse) is { } fault)
                return fault;
            _waiting.Enqueue(at..(at += parse.Length));
        }

        return null;
    }

    private string? FaultOf(JsonParse parse) =>
        parse.Length == 0 ? $"The message is not valid JSON: {parse.Fault ?? "It ends too early."}"
        : Tape.KindOf(0) != NodeKind.Object ? "The message is not a JSON object, or an array of objects."
        : Tape.Count > Dialect.MaxColumns && CountKeys() > Dialect.MaxColumns
            ? $"The message has more than the limit of {Dialect.MaxColumns:N0} keys."
        : null;

    private int CountKeys()
    {
        var keys = 0;
        for (var node = 1; node < Tape.Count; node = Tape.EndOf(node))
            keys++;
        return keys;
    }

    private Finding Here(FindingKind kind, FindingEffect effect, string message) =>
        _source.Locate(new Finding(kind, effect, _source.Name, message) { Line = Line });

    private bool Pass(Finding finding)
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        _context.Report(finding);
        return false;
    }
}
