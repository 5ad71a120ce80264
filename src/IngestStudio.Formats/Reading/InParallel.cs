using System.Runtime.ExceptionServices;

namespace IngestStudio.Formats.Reading;

internal static class InParallel
{
    /// <summary>Maps on all cores, keeping the order. Of several failures, the first item's is thrown.</summary>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> map, CancellationToken cancellation)
    {
        var (results, errors) = (new TResult[items.Count], new Exception?[items.Count]);
        var options = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, items.Count, options, (i, loop) =>
        {
            try
            {
                results[i] = map(items[i]);
            }
            catch (Exception error)
            {
                errors[i] = error;
                loop.Break();
            }
        });
        if (Array.Find(errors, error => error is not null) is { } first)
            ExceptionDispatchInfo.Throw(first);
        return results;
    }
}
