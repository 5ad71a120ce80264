using IngestStudio.Databases;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>A table that commits marks with its rows, which is what "exactly once" rests on. See <see cref="MarkedPages"/>.</summary>
internal interface IMarkedTarget : ILoadTarget
{
    /// <summary>The folder above the table's <c>_loads</c>.</summary>
    LakeLocation Home { get; }

    /// <param name="source">Null if it is not in a lake.</param>
    static IMarkedTarget Open(string address, LakeLocation? source, ILakeResolver resolver, CancellationToken cancellation) =>
        DatabaseAddress.Is(address)
            ? new DatabaseTarget(address, resolver, cancellation)
            : DeltaTarget.Open(address, resolver.Resolve(address), source, cancellation);

    long? MarkOf(string name);

    /// <summary>The table as it is now.</summary>
    IMarkedTarget Refresh(CancellationToken cancellation);

    /// <summary>Why the page that a mark names cannot be read.</summary>
    LoadException Lost(MarkedPages pages, long number) => Refresh(CancellationToken.None).MarkOf(pages.Mark) != MarkOf(pages.Mark)
        ? new LoadException($"{Name}: another load committed meanwhile, so nothing was loaded.", isPassing: true)
        : new LoadException($"{pages.At(number)} is missing or damaged, so what the table already has is not known. Bring the file "
            + "back, or load into a new table.");
}
