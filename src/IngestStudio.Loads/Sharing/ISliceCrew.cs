namespace IngestStudio.Loads.Sharing;

/// <summary>Other processes that read slices, each with a <see cref="SliceServer"/>.</summary>
internal interface ISliceCrew
{
    /// <summary>Those that are up at this moment.</summary>
    IReadOnlyList<ISliceWorker> Workers { get; }
}

internal interface ISliceWorker
{
    /// <summary>Unique among the workers, and for messages.</summary>
    string Name { get; }

    /// <summary>How many slices it reads at once.</summary>
    int Cores { get; }

    /// <summary>Passes a request to its <see cref="SliceServer"/>, and blocks for its answer.</summary>
    /// <exception cref="IOException">The worker was lost, and may have done any part of the work.</exception>
    string Read(string request, CancellationToken cancellation);
}
