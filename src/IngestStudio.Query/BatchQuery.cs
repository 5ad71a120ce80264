using IngestStudio.Formats.Columns;

namespace IngestStudio.Query;

/// <summary>
/// One SELECT from <see cref="Input"/>, planned once and run over batch after batch. It reads no files and works on the caller's
/// thread, so each thread needs its own.
/// </summary>
internal sealed class BatchQuery : IDisposable
{
    public const string Input = "batch";

    private BatchPlan? _plan;

    /// <exception cref="QueryException">The SELECT is wrong, or does not fit the schema.</exception>
    public BatchQuery(Schema input, string select, CancellationToken cancellation = default)
    {
        _plan = BatchPlan.Take(input, select, cancellation);
        Schema = _plan.Result.Schema;
    }

    public Schema Schema { get; }

    /// <summary>The resulting rows in order. Each batch is valid until the next.</summary>
    public IEnumerable<ColumnBatch> Run(ColumnBatch batch)
    {
        Plan().Input = batch;
        Plan().Result.Repeat();
        while (Plan().Result.Next() is { } rows)
            yield return rows;
    }

    public void Dispose() => Interlocked.Exchange(ref _plan, null)?.Return();

    private BatchPlan Plan() => _plan ?? throw new ObjectDisposedException(nameof(BatchQuery));
}
