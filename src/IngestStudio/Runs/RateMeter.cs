using IngestStudio.Loads;

namespace IngestStudio.Runs;

/// <summary>Turns readings of one run's progress into its rate, time left and rate history.</summary>
internal sealed class RateMeter
{
    public const int MaxPoints = 60;

    private const double WindowSeconds = 3;
    private const double ShortestSeconds = 0.25;

    private readonly Queue<Reading> _window = new([default]);
    private readonly List<Reading> _marks = [default];
    private double _secondsPerPoint = ShortestSeconds;
    private LoadProgress _last = new(LoadPhase.Planning, 0, 0, 0, 0);
    private Reading _work;

    public LoadRun Record(LoadRun run, LoadProgress progress, TimeSpan elapsed)
    {
        // The counters start over when a load has to check types, so only their growth is summed.
        _work = new Reading(
            elapsed.TotalSeconds,
            _work.Rows + Math.Max(0, RowsOf(progress) - RowsOf(_last)),
            _work.Bytes + Math.Max(0, progress.BytesRead - _last.BytesRead));
        _last = progress;
        while (_window.Count > 1 && _work.Seconds - _window.Peek().Seconds > WindowSeconds)
            _window.Dequeue();
        var span = _work.Since(_window.Peek());
        if (span.Bytes == 0 && progress.Phase == LoadPhase.Planning)
            _window.Clear();
        _window.Enqueue(_work);

        var canEstimate = progress.Phase == LoadPhase.Reading && span is { Seconds: >= ShortestSeconds, Bytes: > 0 };
        return run with
        {
            Progress = progress,
            RowsPerSecond = PerSecond(span.Rows, span.Seconds),
            BytesPerSecond = PerSecond(span.Bytes, span.Seconds),
            SecondsLeft = canEstimate
                ? Math.Round(Math.Max(0, progress.BytesTotal - progress.BytesRead) * span.Seconds / span.Bytes, 1) : null,
            RateHistory = _work.Seconds - _marks[^1].Seconds >= _secondsPerPoint ? Mark() : run.RateHistory,
        };
    }

    /// <summary>Replaces the momentary rate with that of the whole run.</summary>
    public LoadRun Average(LoadRun run) => run with
    {
        RowsPerSecond = PerSecond(RowsOf(run.Progress), _work.Seconds),
        BytesPerSecond = PerSecond(run.Progress.BytesRead, _work.Seconds),
    };

    private static long RowsOf(LoadProgress progress) => progress.RowsLoaded + progress.RowsRejected;

    private static long PerSecond(long count, double seconds) => seconds > 0 ? (long)Math.Round(count / seconds) : 0;

    private RatePoint[] Mark()
    {
        _marks.Add(_work);
        if (_marks.Count > MaxPoints)
        {
            for (var i = _marks.Count - 2; i > 0; i -= 2)
                _marks.RemoveAt(i);
            _secondsPerPoint *= 2;
        }

        return [.. Enumerable.Range(1, _marks.Count - 1).Select(PointAt)];
    }

    // Rows are counted in large batches, so a rate between neighbouring marks would jump between zero and a spike.
    private RatePoint PointAt(int index)
    {
        var from = index - 1;
        while (from > 0 && _marks[index].Seconds - _marks[from - 1].Seconds <= WindowSeconds)
            from--;
        var span = _marks[index].Since(_marks[from]);
        return new RatePoint(Math.Round(_marks[index].Seconds, 2), PerSecond(span.Rows, span.Seconds));
    }

    private readonly record struct Reading(double Seconds, long Rows, long Bytes)
    {
        public Reading Since(Reading earlier) => new(Seconds - earlier.Seconds, Rows - earlier.Rows, Bytes - earlier.Bytes);
    }
}
