using System.Collections.Concurrent;

namespace IngestStudio.Query;

/// <summary>Keeps a few sessions for <see cref="BatchQuery"/>, as starting DuckDB takes longer than loading a small file.</summary>
internal static class IdleSessions
{
    private static readonly ConcurrentStack<QuerySession> Idle = [];
    private static readonly int MostIdle = 4 * Environment.ProcessorCount;

    // Each session owns a temporary folder.
    static IdleSessions() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        while (Idle.TryPop(out var session))
            session.Dispose();
    };

    public static QuerySession Take() =>
        Idle.TryPop(out var session) ? session : new QuerySession(null, limits: new QueryLimits { Threads = 1 });

    public static void Return(QuerySession session)
    {
        if (Idle.Count < MostIdle)
            Idle.Push(session);
        else
            session.Dispose();
    }
}
