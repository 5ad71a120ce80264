using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Where a stream's batches come from. One thread calls it, and opens a new one after any failure.</summary>
internal interface IStreamSource : IDisposable
{
    /// <summary>The files or events that are known to wait beyond the last plan.</summary>
    long Backlog { get; }

    /// <summary>Whether another batch is ready at once, because the last plan was cut short by a cap.</summary>
    bool IsBehind { get; }

    /// <summary>Whether all that was there when the source was opened has been planned.</summary>
    bool IsDrained { get; }

    /// <summary>For a topic: the next offset of each partition, with the start resolved as soon as the source is open.</summary>
    IReadOnlyDictionary<int, long> Offsets { get; }

    /// <summary>What the next batch takes; null if nothing is ready.</summary>
    /// <exception cref="StudioException">The stream tries again if it is passing, and else fails.</exception>
    BatchPlan? Next(CancellationToken cancellation);

    /// <summary>
    /// Has the rows of the plan from <see cref="Next"/>, or of one recorded before a restart, loaded, and then moves past them.
    /// </summary>
    /// <param name="load">Commits the rows. It gives false, having done nothing, if they have no columns to make a table of yet.</param>
    void Take(BatchPlan plan, Func<BatchInput, bool> load, CancellationToken cancellation);
}

/// <summary>What one batch takes. It is recorded before the batch runs.</summary>
internal sealed record BatchPlan
{
    public IReadOnlyList<PlannedFile> Files { get; init; } = [];

    public IReadOnlyList<OffsetRange> Offsets { get; init; } = [];
}

/// <param name="Path">Relative to the source's folder.</param>
internal sealed record PlannedFile(string Path, string Version);

/// <param name="End">The first offset that is not taken.</param>
internal sealed record OffsetRange(int Partition, long Start, long End);

/// <param name="Rows">Can be read more than once, and supports <see cref="Dataset.ReadAs"/> and <see cref="Dataset.Settle"/>.</param>
/// <param name="Taken">The plan, less whatever had to be left out of it.</param>
internal sealed record BatchInput(Dataset Rows, BatchPlan Taken)
{
    /// <summary>Sentences for the user, such as how many events had expired.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc cref="Checkpoint.Landmark"/>
    public Landmark? Landmark { get; init; }

    /// <summary>What the source records with the commit, beside the stream's checkpoint.</summary>
    public IReadOnlyList<Func<LoadResult, StagedPage>> Pages { get; init; } = [];
}
