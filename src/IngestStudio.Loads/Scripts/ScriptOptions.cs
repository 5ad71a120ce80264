using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts;

/// <summary>All that a session can reach and use.</summary>
internal sealed record ScriptOptions(ILakeResolver Lake, Warehouse Catalog)
{
    /// <summary>The storage account whose URLs name paths in <see cref="Lake"/>.</summary>
    public string? Account { get; init; }

    /// <summary>Asked before each run, so that a long session sees choices that were saved meanwhile.</summary>
    public Func<ReadOptions> Read { get; init; } = () => ReadOptions.Detect;

    public QueryLimits Limits { get; init; } = new();

    /// <summary>Who the history of a table names.</summary>
    public string? User { get; init; }

    /// <summary>Calls <see cref="ScriptWrite.Run"/> once, on any thread, and returns or throws as that does.</summary>
    public Func<ScriptWrite, CancellationToken, LoadResult> RunWrite { get; init; } = (write, cancellation) => write.Run(cancellation);
}
