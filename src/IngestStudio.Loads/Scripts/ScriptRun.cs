using System.Diagnostics;
using System.Globalization;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;
using IngestStudio.Loads.Scripts.TSql;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts;

/// <summary>One run of a script: it times each statement, holds it to the limits, and tells the listener.</summary>
internal sealed class ScriptRun(SessionState session, string script, Action<ScriptEvent> listener, CancellationToken cancellation)
{
    private readonly Stopwatch _clock = new();
    private readonly Queue<Action> _endings = [];
    private (int Offset, int Line) _place = (0, 1);
    private CancellationToken? _limit;

    public SessionState Session => session;

    public string Script => script;

    /// <summary>The running statement's, which also ends at its time limit.</summary>
    public CancellationToken Cancellation => _limit ?? cancellation;

    /// <summary>The rows that the last statement returned or changed.</summary>
    public long RowCount { get; set; }

    /// <summary>Within CATCH, and in what it calls: what was caught.</summary>
    public CaughtError? Caught { get; set; }

    public Transaction Transaction { get; } = new(session.Options);

    private QueryLimits Limits => session.Options.Limits;

    public static string Rows(long count) => string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? "row" : "rows")}");

    /// <summary>Does one statement's work; a loop counts as one. An error without a place of its own is placed at its start.</summary>
    public void Statement(int offset, Action work)
    {
        var outer = _limit ?? cancellation;
        outer.ThrowIfCancellationRequested();
        var (from, line) = offset < _place.Offset ? (0, 1) : _place;
        _place = (offset, line + script.AsSpan(from, offset - from).Count('\n'));
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(outer);
        limited.CancelAfter(Limits.Time ?? Timeout.InfiniteTimeSpan);
        _limit = limited.Token;
        _clock.Restart();
        try
        {
            try
            {
                work();
            }
            finally
            {
                while (_endings.TryDequeue(out var ending))
                    ending();
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw QueryException.At(script, offset, limited.IsCancellationRequested
                ? $"The statement was stopped at its time limit of {Limits.Time?.TotalSeconds:#,0.###} s."
                : "The write was cancelled, and the table is unchanged.");
        }
        catch (Exception error) when (error is IOException or (StudioException and not QueryException { Line: > 0 }))
        {
            throw QueryException.At(script, offset, error.Message, error);
        }
        finally
        {
            _limit = outer;
            session.ForgetScans();
        }
    }

    /// <summary>Runs when the statement ends, also if it fails.</summary>
    public void AtEnd(Action ending) => _endings.Enqueue(ending);

    public void Say(string text, long? rows = null, Guid? run = null)
    {
        RowCount = rows ?? 0;
        listener(new ScriptMessage(_place.Line, text, _clock.Elapsed) { RunId = run });
    }

    public void Warn(string text, string? file = null) => listener(new ScriptWarning(_place.Line, text, file));

    /// <summary>Hands the rows to the listener, as far as the limits allow.</summary>
    public void Show(QueryResult result)
    {
        var (rows, bytes, limit) = (0L, 0L, (string?)null);
        listener(new ResultSet(_place.Line, result.Schema, Next));
        WarnOfLeftOut(result.LeftOut);
        if (limit is not null)
            Warn($"The result was cut after {Rows(rows)}, at its limit of {limit}. Narrow the query, or write its rows to a table.");
        RowCount = rows;
        listener(new ScriptMessage(_place.Line, $"{Rows(rows)} returned.", _clock.Elapsed) { EndsResult = true });

        ColumnBatch? Next()
        {
            if (limit is not null || result.Next() is not { } batch)
                return null;
            if (bytes >= Limits.ResultBytes)
            {
                limit = $"{Limits.ResultBytes / (double)(1 << 20):#,0.#} MiB";
                return null;
            }

            if (Limits.ResultRows is { } most && rows + batch.RowCount > most)
            {
                limit = Rows(most);
                batch.Truncate((int)(most - rows));
            }

            (rows, bytes) = (rows + batch.RowCount, bytes + batch.ByteSize);
            return batch.RowCount == 0 ? null : batch;
        }
    }

    public void WarnOfLeftOut(IEnumerable<LeftOutRows> sources)
    {
        foreach (var leftOut in sources)
        {
            foreach (var finding in leftOut.Examples)
                Warn(finding.ToString(), finding.File);
            if (leftOut.Rejected > 0)
                Warn($"{leftOut.Path}: {Rows(leftOut.Rejected)} left out as malformed.");
        }
    }
}
