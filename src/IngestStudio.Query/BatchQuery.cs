using IngestStudio.Formats.Columns;

namespace IngestStudio.Query;

/// <summary>
/// One SELECT from <see cref="Input"/>, planned once and run over batch after batch. It reads no files and works on the caller's
/// thread, so each thread needs its own.
/// </summary>
internal sealed class BatchQuery : IDisposable
{
    public const string Input = "batch";

    private readonly QuerySession _session = IdleSessions.Take();
    private readonly QueryResult _result;
    private ColumnBatch? _input;
    private bool _isDisposed;

    /// <exception cref="QueryException">The SELECT is wrong, or does not fit the schema.</exception>
    public BatchQuery(Schema input, string select, CancellationToken cancellation = default)
    {
        try
        {
            _session.Register(Input, new StreamDataset(Input, input, BeginRead));
            _result = _session.Execute(select, cancellation);
            if (!_result.ReturnsRows)
                throw new QueryException("A SELECT is needed here.");
        }
        catch
        {
            _session.Dispose();
            throw;
        }
    }

    public Schema Schema => _result.Schema;

    /// <summary>The resulting rows in order. Each batch is valid until the next.</summary>
    public IEnumerable<ColumnBatch> Run(ColumnBatch batch)
    {
        _input = batch;
        _result.Repeat();
        while (_result.Next() is { } rows)
            yield return rows;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
            return;
        _input = null;
        _result.Dispose();
        IdleSessions.Return(_session);
    }

    private Func<ColumnBatch?> BeginRead()
    {
        var unread = _input;
        return () => Interlocked.Exchange(ref unread, null);
    }
}
