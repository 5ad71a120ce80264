using System.Globalization;

namespace IngestStudio.Query.Native;

/// <summary>A sandbox that starts on its own thread, for the first session with the usual limits. Disposing ends it if none came.</summary>
internal sealed class EarlySandbox : IDisposable
{
    private static Task<Sandbox>? _unclaimed;

    public EarlySandbox() =>
        _unclaimed = Task.Factory.StartNew(Start, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>The caller disposes what it gets. Null if none was started, or with other limits.</summary>
    public static Task<Sandbox>? Claim(QueryLimits limits) =>
        _unclaimed is not null && new QueryLimits() is var usual
        && limits.Threads == usual.Threads && limits.MemoryBytes == usual.MemoryBytes && limits.SpillBytes == usual.SpillBytes
            ? Interlocked.Exchange(ref _unclaimed, null)
            : null;

    public static void End(Task<Sandbox>? starting)
    {
        if (starting is not null && Task.WaitAny(starting) == 0 && starting.IsCompletedSuccessfully)
            starting.Result.Dispose();
    }

    public void Dispose() => End(Interlocked.Exchange(ref _unclaimed, null));

    private static Sandbox Start()
    {
        // Libraries load one at a time. The other thread needs ICU at once, and would otherwise wait behind DuckDB's.
        _ = CultureInfo.CurrentCulture.CompareInfo;
        return new Sandbox(new QueryLimits());
    }
}
