using System.IO.Hashing;
using System.Runtime.InteropServices;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Loads.Steps;

namespace IngestStudio.Loads.Streams;

/// <summary>One reading of a batch's rows, in order: leaves out the bad, the late and duplicates, and puts the rest into windows.</summary>
internal sealed class EventTimePass
{
    private readonly EventTimeState _state;
    private readonly Schema _rows;
    private readonly WindowLayout? _layout;
    private readonly LateRows _late;
    private readonly int _column;
    private readonly RowKey? _identity;
    private readonly long _delay;
    private readonly long _horizon;
    private readonly Dictionary<UInt128, long> _fresh = [];
    private long _latest = EventClock.Never;

    /// <exception cref="LoadException">A column is missing, or of the wrong type.</exception>
    public EventTimePass(EventTimeState state, Schema rows, WindowLayout? layout, LateRows late, DateTimeOffset now)
    {
        var options = state.Options;
        (_state, _rows, _layout, _late) = (state, rows, layout, late);
        _column = WindowLayout.Find(rows, options.Column, "take the event time from");
        if (!EventClock.CanRead(rows[_column].Type))
            throw new LoadException($"{CellText.Quote(options.Column)} is {rows[_column].Type}, which cannot hold an event time.");
        _identity = options.DeduplicateBy is [] ? null : new RowKey(WindowLayout.FindKey(rows, options.DeduplicateBy, "de-duplicate by"));
        (_delay, _horizon) = (EventClock.Micros(options.DelaySeconds), EventClock.Micros(now.AddSeconds(options.MaxAheadSeconds)));
        Windows = layout is null ? null : new OpenWindows(layout, state.Windows, state.MostGroups);
    }

    public OpenWindows? Windows { get; }

    /// <summary>The watermark for the next batch.</summary>
    public long Mark => _latest == EventClock.Never ? _state.Mark : Math.Max(_state.Mark, _latest - _delay);

    public EventTimeState NextState() => _state with
    {
        Mark = Mark,
        RowSchema = Windows is null ? "" : SchemaJson.Format(_rows, null),
        Windows = Windows?.Store(Mark) ?? [],
        Seen = _state.Seen.With(_fresh, Mark),
    };

    /// <param name="stage">Where rejected rows come back in when they are replayed.</param>
    public ColumnBatch Apply(StepScope scope, ColumnBatch batch, int stage)
    {
        var (times, filtered) = (batch.Vectors[_column], 0);
        var kept = scope.Where(batch, row =>
        {
            var isTime = EventClock.TryRead(times, row, out var time);
            if (!isTime || time > _horizon)
            {
                scope.Reject(batch, row, stage, _rows[_column].Name, Explain(batch.GetText(row, _column), isTime));
                return false;
            }

            _latest = Math.Max(_latest, time);
            var isTaken = Take(scope.File, batch, row, time);
            filtered += isTaken ? 0 : 1;
            return isTaken;
        });
        if (filtered > 0)
        {
            scope.Pass(new Finding(FindingKind.Filtered, FindingEffect.Filtered, scope.File, $"Late or duplicate rows: {filtered:N0}.")
            {
                Rows = filtered,
            });
        }

        return kept;
    }

    private bool Take(string file, ColumnBatch batch, int row, long time)
    {
        var all = _layout?.CountEndingAfter(time, time) ?? 1;
        var open = time >= _state.Mark ? all : _layout switch
        {
            { Output: not WindowOutput.Complete } => _layout.CountEndingAfter(time, _state.Mark),

            // Its windows are open, but its key may have been forgotten, so it cannot be told from a duplicate.
            not null when _identity is null => all,
            _ => 0,
        };
        if (open > 0 && _identity is not null && !IsFirst(_identity.Of(batch.Vectors, row), time))
            return false;
        if (open < all)
        {
            var loss = _layout is null ? "it was left out"
                : all == 1 ? "it missed its window"
                : $"it missed {all - open} of its {all} windows";
            _late.Add(file, batch, row, $"Its event time {ValueText.FormatTimestamp(time)} is behind the watermark "
                + $"{ValueText.FormatTimestamp(_state.Mark)}, so {loss}.");
        }

        if (open > 0)
            Windows?.Add(batch.Vectors, row, time, open);
        return open > 0;
    }

    private bool IsFirst(ReadOnlySpan<char> key, long time)
    {
        // Kept at least until the row's last window closes, or a second copy could still get into it.
        var closes = _layout is { Output: not WindowOutput.Complete } ? _layout.LastStart(time) + _layout.Size : time;
        var hash = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(key));
        var isFirst = !_state.Seen.Contains(hash) && _fresh.TryAdd(hash, Math.Max(time + _delay, closes));
        return _state.Seen.Count + _fresh.Count <= _state.MostKeys ? isFirst : throw TooManyKeys();
    }

    private LoadException TooManyKeys() => new($"De-duplication would have to remember more than {_state.MostKeys:N0} keys, which is the "
        + "limit. Wait less for late rows, or take smaller batches.");

    private string Explain(string? value, bool isTime) => $"The event time {CellText.Quote(_rows[_column].Name)} " + value switch
    {
        null => "is empty.",
        _ when isTime => $"holds {CellText.Quote(value)}, which is so far in the future that it would make the rows after it late.",
        _ => $"holds {CellText.Quote(value)}, which is neither an ISO 8601 time nor seconds or milliseconds since 1970.",
    };
}
