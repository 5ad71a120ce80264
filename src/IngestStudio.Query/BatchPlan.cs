using IngestStudio.Formats.Columns;

namespace IngestStudio.Query;

/// <summary>
/// A session with one SELECT planned, for <see cref="BatchQuery"/>. A few idle ones are kept, as starting DuckDB, and even
/// planning, takes longer than loading a small file.
/// </summary>
internal sealed class BatchPlan : IDisposable
{
    private static readonly List<BatchPlan> Idle = [];
    private static readonly int MostIdle = 4 * Environment.ProcessorCount;

    private readonly QuerySession _session;
    private readonly Schema _schema;
    private readonly string _select;

    // Each session owns a temporary folder.
    static BatchPlan() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        while (TakeIdle(_ => true) is { } plan)
            plan.Dispose();
    };

    private BatchPlan(QuerySession session, Schema schema, string select, CancellationToken cancellation)
    {
        (_session, _schema, _select) = (session, schema, select);
        try
        {
            session.Register(BatchQuery.Input, StreamDataset.Of(BatchQuery.Input, schema, () => Input));
            Result = session.Execute(select, cancellation);
            if (!Result.ReturnsRows)
                throw new QueryException("A SELECT is needed here.");
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }

    public QueryResult Result { get; }

    /// <summary>What the next run reads.</summary>
    public ColumnBatch? Input { get; set; }

    /// <summary>An idle plan of this SELECT, or else a new one in the session that was idle longest.</summary>
    public static BatchPlan Take(Schema schema, string select, CancellationToken cancellation)
    {
        if (TakeIdle(idle => idle._select == select && idle._schema.Equals(schema)) is { } same)
        {
            same.Result.HandOver(cancellation);
            return same;
        }

        var session = TakeIdle(_ => true)?._session ?? new QuerySession(null, limits: new QueryLimits { Threads = 1 });
        return new BatchPlan(session, schema, select, cancellation);
    }

    public void Return()
    {
        Input = null;
        Result.HandOver(CancellationToken.None);
        lock (Idle)
        {
            if (Idle.Count < MostIdle)
            {
                Idle.Add(this);
                return;
            }
        }

        Dispose();
    }

    public void Dispose() => _session.Dispose();

    private static BatchPlan? TakeIdle(Predicate<BatchPlan> fits)
    {
        lock (Idle)
            return Idle.Find(fits) is { } plan && Idle.Remove(plan) ? plan : null;
    }
}
