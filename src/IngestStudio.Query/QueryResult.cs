using System.Runtime.ExceptionServices;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query.Native;
using IngestStudio.Query.Scanning;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query;

/// <summary>The rows of one statement, computed as they are asked for.</summary>
internal sealed class QueryResult(Sandbox sandbox, Sources sources, SqlStatement statement, ScanOptions scan) : IDisposable
{
    private const int BatchRows = 1 << 14;
    private const int BatchBytes = 32 << 20;

    private CancellationTokenRegistration _interrupt;
    private Prepared? _prepared;
    private ColumnBatch _batch = new(Schema.Empty);
    private bool _isBatchNew;
    private bool _hasMore;

    public Schema Schema => _batch.Schema;

    /// <summary>False for statements such as CREATE VIEW and INSERT.</summary>
    public bool ReturnsRows { get; private set; }

    /// <summary>For INSERT, UPDATE and DELETE.</summary>
    public long? RowsChanged { get; private set; }

    /// <summary>Complete once the last batch was read, and until the session's next statement.</summary>
    public IReadOnlyList<LeftOutRows> LeftOut =>
        [.. sources.Opened.Select(source => source.LeftOut).OfType<LeftOutRows>().OrderBy(rows => rows.Path)];

    /// <summary>The next rows, or null at the end. The batch is valid until the next call.</summary>
    /// <exception cref="QueryException">The statement failed on a later row.</exception>
    public ColumnBatch? Next()
    {
        ObjectDisposedException.ThrowIf(_prepared is null, this);
        if (!_isBatchNew)
        {
            _batch.Truncate(0);
            try
            {
                scan.Cancellation.ThrowIfCancellationRequested();
                _hasMore = _hasMore && _prepared.Fill(_batch, BatchRows, BatchBytes);
            }
            catch (DuckException error)
            {
                throw Explain(error, sources.TakeFailure());
            }
        }

        _isBatchNew = false;
        return _batch.RowCount > 0 ? _batch : null;
    }

    /// <summary>The remaining rows, for whatever takes a dataset. It can be read once.</summary>
    public Dataset AsDataset() => new StreamDataset("query", Schema, () => Next);

    /// <summary>Runs the statement again, without planning it again.</summary>
    public void Repeat()
    {
        ObjectDisposedException.ThrowIf(_prepared is null, this);
        try
        {
            _prepared.Start(scan.Cancellation);
            (_isBatchNew, _hasMore) = (false, true);
        }
        catch (DuckException error)
        {
            throw Explain(error, sources.TakeFailure());
        }
    }

    /// <summary>Keeps the plan for another user, and lets go of the last one's rows and token.</summary>
    public void HandOver(CancellationToken cancellation)
    {
        _interrupt.Dispose();
        (scan, _batch) = (scan with { Cancellation = cancellation }, new ColumnBatch(Schema));
        sources.HandOver(cancellation);
        InterruptWhenCancelled();
    }

    /// <summary>Reads ahead until no late value can change a type, since rows that were handed out cannot be taken back.</summary>
    public void Start()
    {
        InterruptWhenCancelled();
        while (!TryStart())
            _prepared?.Dispose();
    }

    public void Dispose()
    {
        _interrupt.Dispose();
        _prepared?.Dispose();
        _prepared = null;
    }

    private void InterruptWhenCancelled() => _interrupt = scan.Cancellation.Register(() => Duck.Interrupt(sandbox.Connection));

    private bool TryStart()
    {
        try
        {
            _prepared = Prepared.Of(sandbox, statement.Sql, scan.Cancellation);
            _prepared.Start(scan.Cancellation);
            (_batch, _isBatchNew, ReturnsRows) = (new ColumnBatch(_prepared.Schema), true, _prepared.Kind == Duck.ResultKind.Rows);
            _hasMore = _prepared.Fill(_batch, BatchRows, BatchBytes);
            if (_prepared.Kind == Duck.ResultKind.ChangedRows && _batch is { RowCount: 1, Vectors: [FixedVector<long> count] })
                RowsChanged = count[0];
            var unsure = _hasMore && _prepared.IsSelect ? sources.Opened.Where(source => source.MayOutgrow).ToList() : [];
            if (unsure.Count == 0)
                return true;
            _prepared.Dispose();
            unsure.ForEach(source => source.Settle(scan));
            sources.TakeFailure();
            return false;
        }
        catch (DuckException error)
        {
            var failure = sources.TakeFailure();
            return failure is { Error: OutgrownException, Address: { } address } && sources.Open(address).Settle(scan)
                ? false
                : throw Explain(error, failure);
        }
    }

    private QueryException Explain(DuckException error, ScanFailure? failure)
    {
        scan.Cancellation.ThrowIfCancellationRequested();
        if (failure?.Error is not (null or StudioException or IOException or OutgrownException))
            ExceptionDispatchInfo.Throw(failure.Error);
        return failure is null ? statement.ErrorAt(error.Offset ?? 0, error) : statement.ErrorIn(failure.Address, failure.Error);
    }
}
